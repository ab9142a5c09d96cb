import type { ByteBuf } from '../buffer/byte-buf.ts';
import { findByte } from '../buffer/find-byte.ts';
import type { ChannelHandlerContext } from '../pipeline/channel-handler.ts';
import { isBlank, NestedFrameDecoder, type Place } from './json-xml-frame-decoder.ts';
import { OptionReader } from './option-reader.ts';

const [QUOTE, BACKSLASH, COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');
const BARE_STARTS = new Set(Buffer.from('-0123456789tfn'));
const BARE_ENDS = new Set(Buffer.from(' \t\r\n",[]{}'));

/** Most strings are short, and a native search pays only beyond this many bytes. */
const BY_HAND = 24;

/** Whether the byte at `index` follows an odd number of backslashes, counting back to `from`. */
function isEscaped(bytes: Buffer, from: number, index: number): boolean {
  let first = index;
  while (first > from && bytes[first - 1] === BACKSLASH) first--;
  return (index - first) % 2 === 1;
}

export interface JsonObjectDecoderOptions {
  /** The longest frame, without the whitespace around it. */
  maxLength?: number;
  /** The deepest nesting in a frame. `{}` has depth 1. */
  maxDepth?: number;
  /** Each element of a top-level array is a frame. Default: false. */
  streamArrayElements?: boolean;
  /** Top-level strings, numbers and literals are frames, and not errors. Default: false. */
  allowScalars?: boolean;
}

/**
 * Splits a stream into its top-level JSON values. It follows brackets and strings, and validates nothing else.
 *
 *     {"a":"}"} [1,[2]]{}   →   {"a":"}"}   [1,[2]]   {}
 */
export class JsonObjectDecoder extends NestedFrameDecoder {
  private readonly streamArrayElements: boolean;
  private readonly allowScalars: boolean;
  /** `bare` is a number or a literal that is a frame by itself. */
  private state: 'structure' | 'string' | 'escape' | 'bare' = 'structure';
  private inStreamedArray = false;

  constructor(options: JsonObjectDecoderOptions = {}) {
    const read = new OptionReader('JsonObjectDecoder', options, [
      'maxLength',
      'maxDepth',
      'streamArrayElements',
      'allowScalars',
    ]);
    super('JSON', read.limit('maxLength'), read.limit('maxDepth'));
    this.streamArrayElements = read.flag('streamArrayElements', false);
    this.allowScalars = read.flag('allowScalars', false);
  }

  protected scan(byte: number): Place {
    switch (this.state) {
      case 'escape':
        this.state = 'string';
        return 'inside';
      case 'string':
        if (byte === BACKSLASH) this.state = 'escape';
        if (byte !== QUOTE) return 'inside';
        this.state = 'structure';
        return this.depth === 0 ? 'last' : 'inside';
      case 'bare':
        if (!BARE_ENDS.has(byte)) return 'inside';
        this.state = 'structure';
        return 'past';
      case 'structure':
        if (this.depth === 0) return this.scanBetween(byte);
        if (byte === QUOTE) this.state = 'string';
        else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) this.depth++;
        else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) this.depth--;
        return this.depth === 0 ? 'last' : 'inside';
    }
  }

  protected scanInside(bytes: Buffer, from: number, to: number): number {
    if (this.state === 'escape') return from;
    let inString = this.state === 'string';
    let { depth } = this;
    let at = from;
    while (at < to) {
      if (inString) {
        const quote = findByte(bytes, at, to, QUOTE, BY_HAND);
        if (quote < 0) {
          // A last backslash is left to `scan`, which remembers it.
          at = isEscaped(bytes, at, to) ? to - 1 : to;
          break;
        }
        inString = isEscaped(bytes, at, quote);
        at = quote + 1;
        continue;
      }
      const byte = bytes[at];
      if (byte === QUOTE) inString = true;
      else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
        if (depth >= this.maxDepth) break;
        depth++;
      } else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
        if (depth === 1) break;
        depth--;
      }
      at++;
    }
    this.state = inString ? 'string' : 'structure';
    this.depth = depth;
    return at;
  }

  /** The end of input ends a top-level number or literal. */
  protected override decodeLast(_ctx: ChannelHandlerContext, input: ByteBuf, out: ByteBuf[]): void {
    if (this.state !== 'bare' || this.inStreamedArray || !input.isReadable()) return;
    out.push(input.readRetainedSlice(input.readableBytes()));
  }

  private scanBetween(byte: number): Place {
    if (isBlank(byte) || (this.inStreamedArray && byte === COMMA)) return 'between';
    if (this.streamArrayElements && byte === (this.inStreamedArray ? CLOSE_ARRAY : OPEN_ARRAY)) {
      this.inStreamedArray = !this.inStreamedArray;
      return 'between';
    }
    if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) this.depth = 1;
    else if (!this.allowScalars && !this.inStreamedArray) return 'corrupt';
    else if (byte === QUOTE) this.state = 'string';
    else if (BARE_STARTS.has(byte)) this.state = 'bare';
    else return 'corrupt';
    return 'inside';
  }
}
