import type { ByteBuf } from '../buffer/byte-buf.ts';
import { HeapByteBuf } from '../buffer/heap-byte-buf.ts';
import { plainBytes } from '../buffer/plain-bytes.ts';
import type { ChannelHandlerContext } from './channel-handler.ts';
import type { Cutter, FrameSink } from './cutter.ts';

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
