import type { ByteBuf } from '../buffer/byte-buf.ts';
import { plainBytes } from '../buffer/plain-bytes.ts';
import { ByteToMessageDecoder } from '../pipeline/byte-to-message-decoder.ts';
import type { ChannelHandlerContext } from '../pipeline/channel-handler.ts';
import { CorruptedFrameException, TooLongFrameException } from '../pipeline/exceptions.ts';

/** What a byte is to a frame. `past` ends the frame without belonging to it, and is scanned again. */
export type Place = 'between' | 'inside' | 'last' | 'past' | 'corrupt';

const NO_BYTES = Buffer.alloc(0);

export const isBlank = (byte: number): boolean => byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;

/** Cuts out frames that delimit themselves by nesting, and enforces their limits. A subclass knows the syntax. */
export abstract class NestedFrameDecoder extends ByteToMessageDecoder<ByteBuf> {
  /** The levels that are open in the current frame. */
  protected depth = 0;
  private readonly syntax: string;
  private readonly maxLength: number;
  protected readonly maxDepth: number;
  /** During a read, the bytes that it has yet to scan. The first is at index `base` of the input. */
  private bytes: Buffer = NO_BYTES;
  private base = 0;
  /** How many of the unread bytes have been scanned. */
  private scanned = 0;
  /** The place in the stream of the next byte to scan. */
  private offset = 0;
  private discarding = false;
  private corrupted = false;

  constructor(syntax: string, maxLength: number, maxDepth: number) {
    super();
    this.syntax = syntax;
    this.maxLength = maxLength;
    this.maxDepth = maxDepth;
  }

  /** Takes the next byte of the stream. */
  protected abstract scan(byte: number): Place;

  /**
   * The hot loop. It takes bytes from `from` on for as long as `scan` would call each `inside` and the depth stays within
   * its limit, and returns where it stopped. It may stop sooner.
   */
  protected abstract scanInside(bytes: Buffer, from: number, to: number): number;

  protected override callDecode(ctx: ChannelHandlerContext, input: ByteBuf): void {
    this.base = input.readerIndex() + this.scanned;
    this.bytes = plainBytes(input, this.base, input.writerIndex() - this.base);
    super.callDecode(ctx, input);
    this.bytes = NO_BYTES;
  }

  protected decode(ctx: ChannelHandlerContext, input: ByteBuf, out: ByteBuf[]): void {
    const { bytes, base } = this;
    const end = input.writerIndex();
    let at = input.readerIndex() + this.scanned;
    this.scanned = 0;
    while (at < end && !this.corrupted) {
      if (this.depth > 0) {
        const limit = this.discarding ? end : Math.min(end, input.readerIndex() + this.maxLength);
        const stop = base + this.scanInside(bytes, at - base, limit - base);
        this.offset += stop - at;
        at = stop;
        if (at === end) break;
      }
      const byte = bytes[at - base];
      const place = this.scan(byte);
      if (place === 'corrupt') {
        this.corrupted = true;
        const hex = byte.toString(16).padStart(2, '0');
        ctx.fireExceptionCaught(
          new CorruptedFrameException(`Not ${this.syntax}: byte 0x${hex} at offset ${this.offset}`),
        );
        break;
      }
      if (place !== 'past') {
        at++;
        this.offset++;
      }
      if (place === 'between') {
        input.readerIndex(at);
        continue;
      }
      const length = at - input.readerIndex();
      if (!this.discarding) this.checkLimits(ctx, length);
      if (place === 'inside') continue;
      if (!this.discarding) {
        out.push(input.readRetainedSlice(length));
        return;
      }
      this.discarding = false;
      input.readerIndex(at);
    }
    if (this.discarding || this.corrupted) input.readerIndex(end);
    this.scanned = input.readableBytes();
  }

  private checkLimits(ctx: ChannelHandlerContext, length: number): void {
    if (length <= this.maxLength && this.depth <= this.maxDepth) return;
    this.discarding = true;
    const excess =
      length > this.maxLength ? `longer than ${this.maxLength} bytes` : `nested deeper than ${this.maxDepth}`;
    ctx.fireExceptionCaught(new TooLongFrameException(`A frame of ${this.syntax} is ${excess}`));
  }
}
