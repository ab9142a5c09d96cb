import type { ByteBuf } from '../buffer/byte-buf.ts';
import { OptionReader } from '../framers/option-reader.ts';
import { ByteToMessageDecoder } from '../pipeline/byte-to-message-decoder.ts';
import type { ChannelHandlerContext } from '../pipeline/channel-handler.ts';
import { CorruptedFrameException, DecoderException, TooLongFrameException } from '../pipeline/exceptions.ts';
import { type Extension, isComplete, isText, isToken, nextExtension } from './chunk-extensions.ts';

export interface HttpChunkedDecoderOptions {
  /** The longest size line, with its extensions and its CRLF. The default is 4096. */
  maxLineLength?: number;
  /** The longest trailer section, with its empty line. The default is 8192. */
  maxTrailerSize?: number;
}

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const COLON = 0x3a;
const SEMICOLON = 0x3b;
/** A size of up to seven digits, and CRLF on both sides of it. */
const PLAIN_FRAMING = 11;

type Framing = 'size-start' | 'size' | 'space' | 'extension' | 'data-end' | 'field-start' | 'name' | 'value' | 'lf';
type State = Framing | 'data' | 'done' | 'failed';

function hexValue(byte: number): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const lower = byte | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x57 : -1;
}

/**
 * Decodes one body in the chunked transfer coding of RFC 9112, and passes on its data as it comes.
 *
 *     2␍␊ hi␍␊   1;x=y␍␊ !␍␊   0␍␊ Sum: 7␍␊ ␍␊   →   "hi" "!"
 *
 * Extensions and trailers are checked and skipped. All input after the body, or after an error, is discarded.
 */
export class HttpChunkedDecoder extends ByteToMessageDecoder<ByteBuf> {
  private readonly maxLineLength: number;
  private readonly maxTrailerSize: number;
  private state: State = 'size-start';
  private afterLf: State = 'size-start';
  /** The size being read, and then what is left of the chunk. */
  private size = 0;
  private extension: Extension = 'before-name';
  private inTrailers = false;
  /** The bytes of this size line, or of the trailer section. */
  private counted = 0;

  constructor(options: HttpChunkedDecoderOptions = {}) {
    super();
    const reader = new OptionReader('HttpChunkedDecoder', options, ['maxLineLength', 'maxTrailerSize']);
    this.maxLineLength = reader.integer('maxLineLength', 3, Number.MAX_SAFE_INTEGER, 4096);
    this.maxTrailerSize = reader.integer('maxTrailerSize', 2, Number.MAX_SAFE_INTEGER, 8192);
  }

  /** Whether the body has ended, with its trailers and its empty line. */
  isClosed(): boolean {
    return this.state === 'done';
  }

  protected decode(ctx: ChannelHandlerContext, input: ByteBuf, out: ByteBuf[]): void {
    while (input.isReadable()) {
      const { state } = this;
      if (state === 'done' || state === 'failed') {
        input.skipBytes(input.readableBytes());
      } else if (state === 'data') {
        const length = Math.min(this.size, input.readableBytes());
        this.size -= length;
        if (this.size === 0) this.state = 'data-end';
        out.push(input.readRetainedSlice(length));
        return;
      } else if (state !== 'data-end' || !this.skipPlainFraming(input)) {
        const next = this.count(state) ?? this.step(state, input.readUnsignedByte());
        this.state = typeof next === 'string' ? next : 'failed';
        if (typeof next !== 'string') ctx.fireExceptionCaught(next);
      }
    }
  }

  protected override decodeLast(ctx: ChannelHandlerContext): void {
    if (this.state !== 'done' && this.state !== 'failed')
      ctx.fireExceptionCaught(new DecoderException('The input ends inside a chunked body', { code: 'truncated' }));
  }

  /** Nearly all framing is CRLF, a short size and CRLF, which is read here in one step if all of it has come. */
  private skipPlainFraming(input: ByteBuf): boolean {
    const start = input.readerIndex();
    const end = Math.min(input.writerIndex(), start + PLAIN_FRAMING);
    if (end - start < 5 || this.maxLineLength < PLAIN_FRAMING) return false;
    if (input.getUnsignedByte(start) !== CR || input.getUnsignedByte(start + 1) !== LF) return false;
    let at = start + 2;
    let size = 0;
    let byte = input.getUnsignedByte(at);
    for (let digit = hexValue(byte); digit >= 0 && at + 2 < end; digit = hexValue(byte)) {
      size = size * 16 + digit;
      byte = input.getUnsignedByte(++at);
    }
    if (size === 0 || byte !== CR || input.getUnsignedByte(at + 1) !== LF) return false;
    input.skipBytes(at + 2 - start);
    this.size = size;
    this.state = 'data';
    return true;
  }

  private count(state: Framing): DecoderException | undefined {
    if (state === 'size-start') this.counted = 0;
    if (state === 'data-end' || (state === 'lf' && this.afterLf === 'size-start')) return undefined;
    const limit = this.inTrailers ? this.maxTrailerSize : this.maxLineLength;
    if (++this.counted <= limit) return undefined;
    const what = this.inTrailers ? 'The trailer section' : 'A size line';
    return new TooLongFrameException(`${what} is longer than ${limit} bytes`);
  }

  private step(state: Framing, byte: number): State | DecoderException {
    switch (state) {
      case 'size-start':
      case 'size':
        return this.sizeByte(state, byte);
      case 'space':
        this.extension = 'before-name';
        if (byte === SEMICOLON) return 'extension';
        return byte === SPACE || byte === TAB ? state : unexpected(byte, 'after a chunk size');
      case 'extension': {
        if (byte === CR && isComplete(this.extension)) return this.endSizeLine();
        const next = nextExtension(this.extension, byte);
        if (next === undefined) return unexpected(byte, 'in a chunk extension');
        this.extension = next;
        return state;
      }
      case 'data-end':
        return byte === CR ? this.endLine('size-start') : unexpected(byte, 'after chunk data');
      case 'field-start':
        if (byte === CR) return this.endLine('done');
        return isToken(byte) ? 'name' : unexpected(byte, 'at the start of a trailer field');
      case 'name':
        if (byte === COLON) return 'value';
        return isToken(byte) ? state : unexpected(byte, 'in the name of a trailer field');
      case 'value':
        if (byte === CR) return this.endLine('field-start');
        return isText(byte) ? state : unexpected(byte, 'in the value of a trailer field');
      case 'lf':
        if (byte !== LF) return unexpected(byte, 'after CR');
        if (this.afterLf === 'field-start' && !this.inTrailers) {
          this.inTrailers = true;
          this.counted = 0;
        }
        return this.afterLf;
    }
  }

  private sizeByte(state: 'size-start' | 'size', byte: number): State | DecoderException {
    const digit = hexValue(byte);
    if (digit >= 0) {
      this.size = this.size * 16 + digit;
      return Number.isSafeInteger(this.size) ? 'size' : new TooLongFrameException('A chunk size is 2^53 or more');
    }
    if (state === 'size-start') return unexpected(byte, 'in place of a chunk size');
    return byte === CR ? this.endSizeLine() : this.step('space', byte);
  }

  private endSizeLine(): State {
    return this.endLine(this.size > 0 ? 'data' : 'field-start');
  }

  private endLine(next: State): State {
    this.afterLf = next;
    return 'lf';
  }
}

function unexpected(byte: number, place: string): DecoderException {
  return new CorruptedFrameException(`Unexpected byte 0x${byte.toString(16).padStart(2, '0')} ${place}`);
}
