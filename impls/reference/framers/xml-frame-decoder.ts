import { findByte, SHORT_SEARCH } from '../buffer/find-byte.ts';
import { isBlank, NestedFrameDecoder, type Place } from './json-xml-frame-decoder.ts';
import { OptionReader } from './option-reader.ts';

const [LT, GT, SLASH, BANG, QUESTION, DASH, QUOTE, APOSTROPHE, OPEN, CLOSE] = Buffer.from('<>/!?-"\'[]');
const BOM = Buffer.from('\ufeff');

export interface XmlFrameDecoderOptions {
  /** The longest document, with its prolog and without the whitespace around it. */
  maxLength?: number;
  /** The deepest nesting of elements. `<a/>` has depth 1. */
  maxDepth?: number;
}

/** `opening`, `bang` and `dash` follow `<`, `<!` and `<!-`. A `section` is a comment, an instruction or CDATA. */
type State = 'between' | 'content' | 'opening' | 'bang' | 'dash' | 'start-tag' | 'end-tag' | 'declaration' | 'section';

/**
 * Splits a stream into XML documents, each from its prolog to the end of its root element. It follows tags, quotes,
 * comments, instructions, CDATA and the DOCTYPE, and validates nothing else.
 *
 *     <?p?><a b="/>"/> <a><a/></a>   →   <?p?><a b="/>"/>   <a><a/></a>
 */
export class XmlFrameDecoder extends NestedFrameDecoder {
  private state: State = 'between';
  /** The quote that is open in a tag or a declaration, or 0. */
  private quote = 0;
  private afterSlash = false;
  /** A section ends at `>` after `needed` of `closer`, of which `run` have just been seen. */
  private closer = 0;
  private needed = 0;
  private run = 0;
  private bomBytes = 0;

  constructor(options: XmlFrameDecoderOptions = {}) {
    const read = new OptionReader('XmlFrameDecoder', options, ['maxLength', 'maxDepth']);
    super('XML', read.limit('maxLength'), read.limit('maxDepth'));
  }

  protected scan(byte: number): Place {
    switch (this.state) {
      case 'between':
        return this.scanBetween(byte);
      case 'content':
        return byte === LT ? this.enter('opening') : 'inside';
      case 'opening':
        if (byte === QUESTION) return this.enterSection(QUESTION, 1);
        if (byte === BANG) return this.enter('bang');
        if (byte === SLASH) return this.depth > 0 ? this.enter('end-tag') : 'corrupt';
        if (byte === LT || byte === GT || isBlank(byte)) return 'corrupt';
        this.depth++;
        this.afterSlash = false;
        return this.enter('start-tag');
      case 'bang':
        if (byte === OPEN) return this.enterSection(CLOSE, 2);
        return this.enter(byte === DASH ? 'dash' : 'declaration');
      case 'dash':
        return byte === DASH ? this.enterSection(DASH, 2) : 'corrupt';
      case 'start-tag':
        if (!this.isQuoted(byte) && byte === GT) return this.afterSlash ? this.closeElement() : this.enter('content');
        this.afterSlash = byte === SLASH;
        return 'inside';
      case 'end-tag':
        return byte === GT ? this.closeElement() : 'inside';
      case 'declaration':
        // A DOCTYPE's internal subset is read as more prolog, to which its closing `]>` is mere text.
        return !this.isQuoted(byte) && (byte === GT || byte === OPEN) ? this.enter('content') : 'inside';
      case 'section':
        if (byte === GT && this.run >= this.needed) return this.enter('content');
        this.run = byte === this.closer ? this.run + 1 : 0;
        return 'inside';
    }
  }

  protected scanInside(bytes: Buffer, from: number, to: number): number {
    const { state, quote } = this;
    if (from >= to) return from;
    const wanted = state === 'content' ? LT : state === 'end-tag' ? GT : state === 'start-tag' ? quote : 0;
    if (wanted !== 0) {
      const found = findByte(bytes, from, to, wanted, SHORT_SEARCH / 2);
      return found < 0 ? to : found;
    }
    let at = from;
    // Every byte that matters in a tag is below the letters.
    if (state === 'start-tag') while (at < to && bytes[at] > GT) at++;
    if (at > from) this.afterSlash = false;
    return at;
  }

  private scanBetween(byte: number): Place {
    if (byte === BOM[this.bomBytes]) {
      this.bomBytes = (this.bomBytes + 1) % BOM.length;
      return 'between';
    }
    if (this.bomBytes > 0) return 'corrupt';
    if (byte === LT) return this.enter('opening');
    return isBlank(byte) ? 'between' : 'corrupt';
  }

  private isQuoted(byte: number): boolean {
    if (this.quote === 0 && (byte === QUOTE || byte === APOSTROPHE)) this.quote = byte;
    else if (byte === this.quote) this.quote = 0;
    return this.quote !== 0;
  }

  private enter(state: State): Place {
    this.state = state;
    return 'inside';
  }

  private enterSection(closer: number, needed: number): Place {
    this.closer = closer;
    this.needed = needed;
    this.run = 0;
    return this.enter('section');
  }

  private closeElement(): Place {
    if (--this.depth > 0) return this.enter('content');
    this.state = 'between';
    return 'last';
  }
}
