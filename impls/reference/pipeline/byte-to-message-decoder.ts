import { ByteBuf } from '../buffer/byte-buf.ts';
import { Unpooled } from '../buffer/unpooled.ts';
import type { ChannelHandlerContext, ChannelInboundHandler } from './channel-handler.ts';
import { COMPOSITE_CUMULATOR, type Cumulator, MERGE_CUMULATOR } from './cumulator.ts';
import { CUTTER, type Cuttable } from './cutter.ts';
import { asDecoderException, DecoderException } from './exceptions.ts';
import { SliceFraming } from './slice-framing.ts';

/**
 * Turns a stream of bytes, however it is cut, into messages of type `T`. It keeps the unread bytes between reads and
 * releases them on every way out. An instance serves one stream.
 */
export abstract class ByteToMessageDecoder<T = unknown> implements ChannelInboundHandler {
  static readonly MERGE_CUMULATOR: Cumulator = MERGE_CUMULATOR;
  static readonly COMPOSITE_CUMULATOR: Cumulator = COMPOSITE_CUMULATOR;

  /** The unread bytes. Between events it is never empty. */
  private cumulation: ByteBuf | undefined;
  private readonly out: T[] = [];
  private cumulator = MERGE_CUMULATOR;
  private singleDecode = false;
  private discardAfterReads = 16;
  private readsSinceDiscard = 0;
  private added = false;
  private removed = false;
  private inputEnded = false;
  private busy = false;
  /** Events that a later handler caused while this one was passing it a message. */
  private deferred: (() => void)[] | undefined;
  private draining = false;
  /** A framer's quick way, for as long as its input is well formed. Null once that is over, or if it has none. */
  private framing: SliceFraming | null | undefined;

  /**
   * Reads at most one message from `input` and pushes it to `out`. It is called again while bytes remain and the last
   * call consumed some.
   *
   * `input` is lent: move its reader index, but do not write to it, compact it or release it, and keep parts of it
   * only as retained slices. Between calls, remember positions relative to the reader index.
   *
   * Throwing reports the error and ends this read; unread bytes are tried again with the next. To report an error and
   * go on, consume the bad bytes and call `ctx.fireExceptionCaught`.
   */
  protected abstract decode(ctx: ChannelHandlerContext, input: ByteBuf, out: T[]): void;

  /** Called once at the end of input, even with nothing unread. What it leaves unread is dropped. */
  protected decodeLast(ctx: ChannelHandlerContext, input: ByteBuf, out: T[]): void {
    if (input.isReadable()) this.decode(ctx, input, out);
  }

  setCumulator(cumulator: Cumulator): this {
    if (typeof cumulator?.cumulate !== 'function') {
      throw new TypeError('setCumulator takes an object with a cumulate method, such as MERGE_CUMULATOR');
    }
    this.cumulator = cumulator;
    return this;
  }

  /** Stops each read after its first message. The end of input still decodes all that is left. */
  setSingleDecode(singleDecode: boolean): this {
    this.singleDecode = singleDecode;
    return this;
  }

  isSingleDecode(): boolean {
    return this.singleDecode;
  }

  /** After this many reads that left bytes unread, those already read are let go once they are the greater part. */
  setDiscardAfterReads(reads: number): this {
    if (!Number.isInteger(reads) || reads < 1) {
      throw new RangeError(`discardAfterReads must be an integer of 1 or more, but is ${reads}`);
    }
    this.discardAfterReads = reads;
    return this;
  }

  isSharable(): boolean {
    return false;
  }

  handlerAdded(_ctx: ChannelHandlerContext): void {
    if (this.added || this.isSharable()) {
      throw new Error(`${this.constructor.name} holds the state of one stream and cannot be shared: make a new one`);
    }
    this.added = true;
  }

  channelRead(ctx: ChannelHandlerContext, message: unknown): void {
    if (this.busy) {
      this.deferRead(ctx, message);
      return;
    }
    if (!(message instanceof ByteBuf) || (this.removed && this.cumulation === undefined)) {
      ctx.fireChannelRead(message);
      return;
    }
    this.busy = true;
    let wanted = true;
    for (let head = this.headOf(message); head !== undefined; head = this.headOf(message)) {
      this.take(ctx, head, true);
      // A later handler may have asked for one frame a read, and has then had it.
      wanted = !this.singleDecode;
    }
    this.take(ctx, message, wanted);
    this.finishEvent();
  }

  channelInactive(ctx: ChannelHandlerContext): void {
    if (this.busy) {
      this.defer(() => this.channelInactive(ctx));
      return;
    }
    this.busy = true;
    this.inputEnded = true;
    this.cumulation ??= Unpooled.buffer(0, 0);
    try {
      this.callDecode(ctx, this.cumulation);
      if (!this.removed) this.decodeLast(ctx, this.cumulation, this.out);
      this.fireDecoded(ctx);
    } catch (error) {
      this.report(ctx, error);
    }
    // A handler that took over at the last moment gets the rest before it hears of the end.
    if (this.removed && this.cumulation.isReadable()) this.passOnRest(ctx);
    else this.releaseCumulation(ctx);
    ctx.fireChannelInactive();
    this.finishEvent();
  }

  /** Stops decoding and passes on the unread bytes as they are. */
  handlerRemoved(ctx: ChannelHandlerContext): void {
    this.removed = true;
    if (this.busy) {
      this.defer(() => this.handlerRemoved(ctx));
      return;
    }
    this.passOnRest(ctx);
  }

  /** How many bytes are held and unread. */
  protected actualReadableBytes(): number {
    return this.cumulation?.readableBytes() ?? 0;
  }

  /**
   * Passes on a piece of output from inside `decode`, at once and after whatever is in `out`. It needs no input to
   * have been consumed. Returns false once the decoder has been removed or aborted: stop producing then.
   */
  protected handOver(ctx: ChannelHandlerContext, piece: T): boolean {
    this.fireDecoded(ctx);
    ctx.fireChannelRead(piece);
    return !this.removed;
  }

  /** Calls `decode` until it makes no progress, passing on each call's messages before the next. */
  protected callDecode(ctx: ChannelHandlerContext, input: ByteBuf): void {
    const out = this.out;
    let unread = input.readableBytes();
    while (unread > 0 && !this.removed) {
      const before = unread;
      this.decode(ctx, input, out);
      unread = input.readableBytes();
      if (unread === before) {
        if (out.length === 0) return;
        if (!this.removed) {
          throw new DecoderException(`${this.constructor.name}.decode() gave a message without reading any bytes`);
        }
      }
      if (out.length > 0 && !this.deliver(ctx)) return;
    }
  }

  /** For a `callDecode` of your own: the list to give to `decode`, or nothing once the decoder has been removed. */
  protected outputList(): T[] | undefined {
    return this.removed ? undefined : this.out;
  }

  /** For a `callDecode` of your own: passes on the list's messages, and returns whether this read may give more. */
  protected deliver(ctx: ChannelHandlerContext): boolean {
    this.fireDecoded(ctx);
    return !this.singleDecode || this.inputEnded;
  }

  /** Adds `read` to the unread bytes, and decodes them if frames are `wanted`. */
  private take(ctx: ChannelHandlerContext, read: ByteBuf, wanted: boolean): void {
    try {
      const input = this.joined(ctx, read);
      this.cumulation = input;
      if (wanted && (this.framing === null || !this.cutFrames(ctx, input))) this.callDecode(ctx, input);
    } catch (error) {
      this.report(ctx, error);
    }
    if (this.cumulation?.isReadable() === false) this.releaseCumulation(ctx);
    else if (++this.readsSinceDiscard >= this.discardAfterReads) this.discardSomeReadBytes(ctx);
  }

  private joined(ctx: ChannelHandlerContext, read: ByteBuf): ByteBuf {
    const { cumulation: held, framing } = this;
    if (held === undefined) return read;
    return framing && this.suitsCutter() ? framing.join(held, read) : this.cumulator.cumulate(ctx.alloc(), held, read);
  }

  private headOf(read: ByteBuf): ByteBuf | undefined {
    const { cumulation: held, framing } = this;
    return held && framing && this.suitsCutter() ? framing.headOf(held, read) : undefined;
  }

  /** Returns whether that was all there was to do for this read. */
  private cutFrames(ctx: ChannelHandlerContext, input: ByteBuf): boolean {
    if (this.framing === undefined) this.startFraming(ctx);
    const framing = this.suitsCutter() ? this.framing : null;
    if (framing?.cut(input)) return true;
    this.framing = null;
    // A later handler may have asked for one frame a read, and has then had it.
    return Boolean(framing) && this.singleDecode;
  }

  private startFraming(ctx: ChannelHandlerContext): void {
    const cutter = (this as Partial<Cuttable>)[CUTTER]?.();
    this.framing = cutter ? new SliceFraming(cutter, ctx, () => this.suitsCutter()) : null;
  }

  /** A chain of reads would have to be copied for each cut. */
  private suitsCutter(): boolean {
    return !this.removed && !this.singleDecode && this.cumulator === MERGE_CUMULATOR;
  }

  private passOnRest(ctx: ChannelHandlerContext): void {
    const rest = this.cumulation;
    this.cumulation = undefined;
    if (rest !== undefined) ctx.fireChannelRead(rest);
  }

  /** Moves to a new buffer: compacting in place would overwrite the caller's chunk, or frames that are views. */
  private discardSomeReadBytes(ctx: ChannelHandlerContext): void {
    const old = this.cumulation;
    // Copying no more than is dropped keeps the total linear.
    if (old === undefined || old.readerIndex() < old.readableBytes()) return;
    let rest: ByteBuf | undefined;
    try {
      rest = old.refCnt() === 0 ? undefined : ctx.alloc().buffer(old.readableBytes()).writeBytes(old);
    } catch (error) {
      this.report(ctx, error);
      return;
    }
    this.releaseCumulation(ctx);
    this.cumulation = rest;
  }

  private fireDecoded(ctx: ChannelHandlerContext): void {
    const out = this.out;
    // One message is the usual case, and pop is far cheaper than any other way to empty an array.
    if (out.length === 1) ctx.fireChannelRead(out.pop());
    else if (out.length > 1) for (const message of out.splice(0)) ctx.fireChannelRead(message);
  }

  private report(ctx: ChannelHandlerContext, error: unknown): void {
    this.fireDecoded(ctx);
    ctx.fireExceptionCaught(asDecoderException(error));
  }

  private releaseCumulation(ctx: ChannelHandlerContext): void {
    const cumulation = this.cumulation;
    this.cumulation = undefined;
    this.readsSinceDiscard = 0;
    try {
      cumulation?.release();
    } catch (error) {
      // The subclass released the input that it was only lent.
      this.report(ctx, error);
    }
  }

  // Apart from channelRead, so that the common path does not allocate a closure's context.
  private deferRead(ctx: ChannelHandlerContext, message: unknown): void {
    this.defer(() => this.channelRead(ctx, message));
  }

  private defer(event: () => void): void {
    this.deferred ??= [];
    this.deferred.push(event);
  }

  private finishEvent(): void {
    this.busy = false;
    const events = this.deferred;
    if (events === undefined || this.draining) return;
    // One flat loop, which also sees events added meanwhile: that keeps their order and bounds the stack.
    this.draining = true;
    for (const event of events) event();
    this.deferred = undefined;
    this.draining = false;
  }
}
