import type { ByteBuf } from '../buffer/byte-buf.ts';
import { HeapByteBuf } from '../buffer/heap-byte-buf.ts';
import { plainBytes } from '../buffer/plain-bytes.ts';
import type { ChannelHandlerContext } from './channel-handler.ts';
import { type Cutter, type FrameSink, roomFor } from './cutter.ts';
import { mergeCumulate } from './merge-cumulator.ts';

/** A read up to this size is joined whole, as copying it costs less than dividing it. */
const SHORT_READ = 256;

/** Runs a cutter over a decoder's unread bytes, and passes on each frame as a retained slice. */
export class SliceFraming implements FrameSink {
  private readonly cutter: Cutter;
  private readonly ctx: ChannelHandlerContext;
  /** Whether the decoder wants another frame. A later handler may have removed it. */
  private readonly goesOn: () => boolean;
  private input: ByteBuf | undefined;
  /** The index in `input` of the first byte that the cutter sees. */
  private base = 0;

  constructor(cutter: Cutter, ctx: ChannelHandlerContext, goesOn: () => boolean) {
    this.cutter = cutter;
    this.ctx = ctx;
    this.goesOn = goesOn;
  }

  /** Takes from `read` the bytes that may end the frame in `held`, unless that is all of it. The rest then needs no copy. */
  headOf(held: ByteBuf, read: ByteBuf): ByteBuf | undefined {
    const length = read.readableBytes();
    if (length <= SHORT_READ || !(read instanceof HeapByteBuf)) return undefined;
    // The merge deals with a caller that extends the buffer which is held, or that has released its read.
    if (read === held || read.refCnt() === 0) return undefined;
    const from = read.readerIndex();
    const lacking = this.cutter.lacking(held.readableBytes(), plainBytes(read, 0, from + length), from);
    return lacking < length ? read.readRetainedSlice(lacking) : undefined;
  }

  /** Merges as a cumulator does, with room for the frame under way. */
  join(held: ByteBuf, read: ByteBuf): ByteBuf {
    const count = held.readableBytes() + read.readableBytes();
    const { needed } = this.cutter;
    return mergeCumulate(this.ctx.alloc(), held, read, needed >= count ? roomFor(count, needed) : undefined);
  }

  /** Returns false if what is left, and all that follows, is for `decode`. */
  cut(input: ByteBuf): boolean {
    const { cutter } = this;
    if (input.readableBytes() < cutter.needed) return true;
    const [from, to] = [input.readerIndex(), input.writerIndex()];
    // All of a heap buffer can be had without making a view.
    const whole = input instanceof HeapByteBuf;
    this.base = whole ? 0 : from;
    this.input = input;
    const bytes = plainBytes(input, this.base, whole ? input.capacity() : to - from);
    const rest = cutter.cut(bytes, from - this.base, to - this.base, this);
    if (this.input === undefined) return false;
    this.input = undefined;
    input.readerIndex(this.base + rest);
    return !cutter.stuck;
  }

  frame(start: number, end: number, next: number): void {
    const { input, base } = this;
    if (input === undefined) return;
    this.ctx.fireChannelRead(input.retainedSlice(base + start, end - start));
    if (this.goesOn()) return;
    input.readerIndex(base + next);
    this.input = undefined;
  }
}
