import { isAscii } from 'node:buffer';
import type { ByteBuf } from '../buffer/byte-buf.ts';
import { plainBytes } from '../buffer/plain-bytes.ts';
import { Unpooled } from '../buffer/unpooled.ts';
import { OptionReader } from '../framers/option-reader.ts';
import { ByteToMessageDecoder } from '../pipeline/byte-to-message-decoder.ts';
import type { ChannelHandlerContext } from '../pipeline/channel-handler.ts';
import { TooLongFrameException } from '../pipeline/exceptions.ts';

export interface ServerSentEvent {
  /** `message`, unless the event names another. */
  type: string;
  /** The last id that the stream has set, in this event or an earlier one. */
  id: string;
  data: string;
}

export interface SseDecoderOptions {
  /** The most bytes in an event's data lines and the line being read, without line endings. The default is 64 MiB. */
  maxLength?: number;
}

const LF = 0x0a;
const SPACE = 0x20;
const BOM = '\xef\xbb\xbf';
const NO_BYTES = Buffer.alloc(0);
/** A string takes dozens of bytes besides its own, so shorter pieces of a line wait in the input for more. */
const SHORTEST_PIECE = 64;

/** The same as `text.startsWith('data:', at)`, at a fraction of its cost. */
function startsWithData(text: string, at: number): boolean {
  return (
    text.charCodeAt(at) === 0x64 &&
    text.charCodeAt(at + 1) === 0x61 &&
    text.charCodeAt(at + 2) === 0x74 &&
    text.charCodeAt(at + 3) === 0x61 &&
    text.charCodeAt(at + 4) === 0x3a
  );
}

/** What follows a field's colon, less one space. */
function fieldValue(text: string, at: number, end: number, bytes: Buffer | undefined): string {
  const from = text.charCodeAt(at) === SPACE ? at + 1 : at;
  return bytes === undefined ? text.slice(from, end) : bytes.toString('utf8', from, end);
}

/**
 * Reads server-sent events.
 *
 *     id: 7 ⏎  data: a ⏎  data: b ⏎  ⏎   →   { type: 'message', id: '7', data: 'a\nb' }
 *
 * After an event that is too long it discards all further input, since an id may have been lost with it.
 */
export class SseDecoder extends ByteToMessageDecoder<ServerSentEvent> {
  private readonly maxLength: number;
  private data: string | undefined;
  private dataLength = 0;
  private type = '';
  private id = '';
  private retryMs: number | undefined;
  /** The start of the line being read, from earlier reads, as Latin-1. Keeping it here saves joining the reads. */
  private head = '';
  private headAscii = true;
  /** The bytes of this read, and the same as Latin-1, in which an index is that of a byte. */
  private bytes: Buffer = NO_BYTES;
  private text = '';
  private ascii = true;
  /** Where the next line begins in them, and the next CR from there on. */
  private at = 0;
  private nextCr = -1;
  private afterCr = false;
  private firstLine = true;
  private failed = false;

  constructor(options: SseDecoderOptions = {}) {
    super();
    this.maxLength = new OptionReader('SseDecoder', options, ['maxLength']).integer('maxLength', 0, 2 ** 28, 2 ** 26);
  }

  /** The last valid `retry` field, in milliseconds. */
  reconnectionTime(): number | undefined {
    return this.retryMs;
  }

  /** The unfinished line is passed on with the unread bytes. */
  override handlerRemoved(ctx: ChannelHandlerContext): void {
    const { head } = this;
    this.head = '';
    if (head !== '') ctx.fireChannelRead(Unpooled.wrappedBuffer(Buffer.from(head, 'latin1')));
    super.handlerRemoved(ctx);
  }

  /** Searching and slicing one string for a whole read is far cheaper than decoding each line. */
  protected override callDecode(ctx: ChannelHandlerContext, input: ByteBuf): void {
    if (this.failed) {
      input.skipBytes(input.readableBytes());
      return;
    }
    this.bytes = plainBytes(input, input.readerIndex(), input.readableBytes());
    this.text = this.bytes.toString('latin1');
    this.ascii = isAscii(this.bytes);
    this.nextCr = this.text.indexOf('\r');
    super.callDecode(ctx, input);
    this.bytes = NO_BYTES;
    this.text = '';
    this.at = 0;
  }

  protected decode(ctx: ChannelHandlerContext, input: ByteBuf, out: ServerSentEvent[]): void {
    const { text, at: from } = this;
    let at = from;
    while (at < text.length && out.length === 0) {
      if (this.afterCr && text.charCodeAt(at) === LF) at++;
      this.afterCr = false;
      if (at === text.length) break;
      const end = this.lineEnd(at);
      if (this.dataLength + this.head.length + (end < 0 ? text.length : end) - at > this.maxLength) {
        this.fail(ctx, input);
        return;
      }
      if (end < 0) {
        at = this.keepPiece(at);
        break;
      }
      if (this.head === '') this.takeLine(text, at, end, this.ascii ? undefined : this.bytes, out);
      else this.finishHead(text.slice(at, end), out);
      at = end + 1;
    }
    this.at = at;
    input.skipBytes(at - from);
  }

  /** What is left at the end is an unfinished event, which is dropped. */
  protected override decodeLast(): void {
    this.head = '';
  }

  private fail(ctx: ChannelHandlerContext, input: ByteBuf): void {
    this.failed = true;
    this.data = undefined;
    this.head = '';
    input.skipBytes(input.readableBytes());
    ctx.fireExceptionCaught(new TooLongFrameException(`An event is longer than ${this.maxLength} bytes`));
  }

  /** Adds the rest of this read to `head`, and returns where the unread bytes then begin. */
  private keepPiece(at: number): number {
    const { text, head } = this;
    if (head !== '' && text.length - at < SHORTEST_PIECE) return at;
    this.headAscii = this.ascii && (head === '' || this.headAscii);
    this.head = head + text.slice(at);
    return text.length;
  }

  private finishHead(tail: string, out: ServerSentEvent[]): void {
    const line = this.head + tail;
    this.head = '';
    this.takeLine(line, 0, line.length, this.headAscii && this.ascii ? undefined : Buffer.from(line, 'latin1'), out);
  }

  /** The index of the next CR or LF, or -1. */
  private lineEnd(at: number): number {
    const { text } = this;
    const first = text.charCodeAt(at);
    if (first === LF) return at;
    if (this.nextCr >= 0 && this.nextCr < at) this.nextCr = text.indexOf('\r', at);
    const cr = this.nextCr;
    // With a CR ahead, the search for LF must not run past it for each line.
    const lf = cr < 0 ? text.indexOf('\n', at) : text.slice(at, cr).indexOf('\n');
    if (cr < 0) return lf;
    this.afterCr = lf < 0;
    return lf < 0 ? cr : at + lf;
  }

  /** `bytes` are those of `text`, unless it is all ASCII. */
  private takeLine(text: string, at: number, end: number, bytes: Buffer | undefined, out: ServerSentEvent[]): void {
    const start = this.firstLine && text.startsWith(BOM, at) ? at + BOM.length : at;
    this.firstLine = false;
    if (start === end) this.dispatch(out);
    else if (startsWithData(text, start)) this.addData(fieldValue(text, start + 5, end, bytes), end - start);
    else {
      const colon = text.slice(start, end).indexOf(':');
      if (colon < 0) this.takeField(text.slice(start, end), '');
      else this.takeField(text.slice(start, start + colon), fieldValue(text, start + colon + 1, end, bytes));
    }
  }

  private addData(value: string, lineLength: number): void {
    this.data = this.data === undefined ? value : `${this.data}\n${value}`;
    this.dataLength += lineLength;
  }

  private takeField(name: string, value: string): void {
    if (name === 'data') this.addData(value, name.length);
    else if (name === 'event') this.type = value;
    else if (name === 'id' && !value.includes('\0')) this.id = value;
    else if (name === 'retry' && /^\d+$/.test(value)) this.retryMs = Number(value);
  }

  private dispatch(out: ServerSentEvent[]): void {
    if (this.data !== undefined) out.push({ type: this.type || 'message', id: this.id, data: this.data });
    this.data = undefined;
    this.dataLength = 0;
    this.type = '';
  }
}
