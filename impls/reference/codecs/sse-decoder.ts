import { isAscii } from 'node:buffer';
import type { ByteBuf } from '../buffer/byte-buf.ts';
import { plainBytes } from '../buffer/plain-bytes.ts';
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

const CR = 0x0d;
const LF = 0x0a;
const SPACE = 0x20;
const BOM = '\xef\xbb\xbf';
const NO_BYTES = Buffer.alloc(0);

/** The index of the last CR or LF, or -1. A read usually ends near one, or has none. */
function lastLineEnd(bytes: Buffer): number {
  const byHand = Math.max(0, bytes.length - 32);
  for (let at = bytes.length - 1; at >= byHand; at--) if (bytes[at] === LF || bytes[at] === CR) return at;
  return byHand === 0 ? -1 : Math.max(bytes.lastIndexOf(LF), bytes.includes(CR) ? bytes.lastIndexOf(CR) : -1);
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
  /** How many unread bytes are known to hold no line ending. */
  private searched = 0;
  /** The complete lines of this read, and the same as Latin-1, in which an index is that of a byte. */
  private lines: Buffer = NO_BYTES;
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

  /** Searching and slicing one string for a whole read is far cheaper than decoding each line. */
  protected override callDecode(ctx: ChannelHandlerContext, input: ByteBuf): void {
    const start = input.readerIndex();
    const fresh = this.failed
      ? NO_BYTES
      : plainBytes(input, start + this.searched, input.readableBytes() - this.searched);
    const last = lastLineEnd(fresh);
    if (last >= 0) {
      const length = this.searched + last + 1;
      this.lines = this.searched === 0 ? fresh : plainBytes(input, start, length);
      this.text = this.lines.toString('latin1', 0, length);
      this.ascii = isAscii(this.lines);
      this.nextCr = this.text.indexOf('\r');
      this.searched = 0;
    }
    super.callDecode(ctx, input);
    this.lines = NO_BYTES;
    this.text = '';
    this.at = 0;
  }

  protected decode(ctx: ChannelHandlerContext, input: ByteBuf, out: ServerSentEvent[]): void {
    const { text, at: from } = this;
    let at = from;
    let fits = true;
    while (at < text.length && out.length === 0) {
      if (this.afterCr && text.charCodeAt(at) === LF) at++;
      this.afterCr = false;
      if (at === text.length) break;
      const end = this.lineEnd(at);
      fits = this.dataLength + end - at <= this.maxLength;
      if (!fits) break;
      this.takeLine(this.firstLine && text.startsWith(BOM, at) ? at + BOM.length : at, end, out);
      this.firstLine = false;
      at = end + 1;
    }
    this.at = at;
    input.skipBytes(at - from);
    if (out.length > 0) return;
    this.searched = input.readableBytes();
    if (this.searched > 0) this.afterCr = false;
    if (!this.failed && (!fits || this.dataLength + this.searched > this.maxLength)) {
      this.failed = true;
      this.data = undefined;
      ctx.fireExceptionCaught(new TooLongFrameException(`An event is longer than ${this.maxLength} bytes`));
    }
    if (this.failed) input.skipBytes(this.searched);
  }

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

  private takeLine(start: number, end: number, out: ServerSentEvent[]): void {
    const { text } = this;
    if (start === end) {
      this.dispatch(out);
      return;
    }
    const colon = text.startsWith('data:', start) ? 4 : text.slice(start, end).indexOf(':');
    const name =
      colon === 4 && text.startsWith('data', start) ? 'data' : text.slice(start, colon < 0 ? end : start + colon);
    const from = colon < 0 ? end : start + colon + (text.charCodeAt(start + colon + 1) === SPACE ? 2 : 1);
    const value = this.ascii ? text.slice(from, end) : this.lines.toString('utf8', from, end);
    if (name === 'data') {
      this.data = this.data === undefined ? value : `${this.data}\n${value}`;
      this.dataLength += end - start;
    } else if (name === 'event') this.type = value;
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
