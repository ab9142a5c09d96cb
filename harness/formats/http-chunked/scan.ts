import type { Span, Traits } from '../../core/format.ts';
import { PLAUSIBLE_LENGTH } from '../framing/prefixed.ts';

/** Every decoder has limits. One may refuse more digits in a size, or more bytes of extensions and trailers, than these. */
const PLAUSIBLE_DIGITS = 8;
const PLAUSIBLE_METADATA = 1024;

const TOKEN = "[-!#$%&'*+.^_`|~0-9A-Za-z]+";
const QUOTED = String.raw`"(?:[\t !#-\[\]-~\x80-\xff]|\\[\t -~\x80-\xff])*"`;
const EXTENSIONS = new RegExp(`^(?:;${TOKEN}(?:=(?:${TOKEN}|${QUOTED}))?)*$`);
/** The same with the whitespace that RFC 9112, section 7.1.1, has a recipient take. */
const SPACED_EXTENSIONS = new RegExp(`^(?:[ \\t]*;[ \\t]*${TOKEN}(?:[ \\t]*=[ \\t]*(?:${TOKEN}|${QUOTED}))?)*[ \\t]*$`);
const FIELD = new RegExp(String.raw`^${TOKEN}:[\t -~\x80-\xff]*$`);
const FRAMING_FIELD = /^(content-length|transfer-encoding|trailer|host|upgrade|(proxy-)?connection):/i;
// RFC 9112, section 2.2, lets a recipient take a bare CR for a space.
const SIZE_LINE = /^([ \t\r]*)([0-9a-f]+)([ \t\r]*)(;.*)?$/is;

export type Ending =
  | { kind: 'complete' | 'truncated' | 'ambiguous' }
  /** `at` is where the bytes that break the rule begin. */
  | { kind: 'corrupt'; why: string; at: number };

/** One chunked body, as far as it can be read. */
export class BodyScan {
  /** The data chunks, and the last chunk with its trailers. */
  readonly spans: Span[] = [];
  /** The first breach of the grammar that a decoder may either refuse or read past. */
  irregular: string | undefined;
  /** The body is within the grammar, but a decoder may refuse it. */
  demanding = false;
  /** Where a decoder that looks only for CRLF is left waiting. */
  stallsAt = Number.POSITIVE_INFINITY;
  position: number;
  readonly ending: Ending;
  readonly #text: string;
  readonly #traits: Traits;
  #metadata = 0;

  /** `text` is the input as Latin-1. */
  constructor(text: string, start: number, traits: Traits) {
    this.#text = text;
    this.#traits = traits;
    this.position = start;
    let ending: Ending | undefined;
    while (!ending) ending = this.#chunk();
    this.ending = ending;
  }

  #chunk(): Ending | undefined {
    const start = this.position;
    const { length } = this.#text;
    const span: Span = { start, bodyStart: length, bodyEnd: length, end: length, unfinished: true };
    if (start < length) this.spans.push(span);
    const size = this.#sizeLine();
    if (typeof size !== 'number') return size;
    Object.assign(span, { announced: size, bodyStart: this.position, bodyEnd: Math.min(length, this.position + size) });
    this.position = span.bodyEnd;
    const ending = size === 0 ? this.#trailers() : this.#afterData();
    if (!ending || ending.kind === 'complete') Object.assign(span, { end: this.position, unfinished: false });
    return ending;
  }

  #sizeLine(): number | Ending {
    const at = this.position;
    const { line, end } = this.#line();
    if (Number.parseInt(line, 16) > PLAUSIBLE_LENGTH) this.demanding = true;
    const [, before, digits, after, extensions = ''] = SIZE_LINE.exec(line) ?? [];
    this.#count(digits === undefined ? line : extensions);
    if (digits?.length > PLAUSIBLE_DIGITS || /^[0-9a-f]{9}/i.test(line)) this.demanding = true;
    if (digits === undefined) {
      if (at === this.#text.length) return { kind: 'truncated' };
      return { kind: 'corrupt', why: line ? 'a chunk size is not hexadecimal' : 'a chunk size is missing', at };
    }
    if (before || after) this.irregular ??= 'there is whitespace around a chunk size';
    if (this.#metadata <= 64 * PLAUSIBLE_METADATA && !EXTENSIONS.test(extensions))
      this.irregular ??= 'a chunk extension is malformed';
    if (end === 'none') return { kind: 'truncated' };
    if (
      this.#traits.extensions === 'checked' &&
      end === 'crlf' &&
      !this.demanding &&
      !SPACED_EXTENSIONS.test(extensions)
    )
      return { kind: 'corrupt', why: 'a chunk extension is malformed', at };
    if (end === 'lf' && !this.#takesBareLf(at)) {
      // A decoder that skips extensions up to CRLF never looks at this byte.
      return extensions ? { kind: 'ambiguous' } : { kind: 'corrupt', why: 'a size line ends with a bare LF', at };
    }
    return Number.parseInt(digits, 16);
  }

  #afterData(): Ending | undefined {
    const at = this.position;
    const { line, end } = this.#line();
    if (line) return { kind: 'corrupt', why: 'chunk data is not followed by CRLF', at };
    if (end === 'none') return { kind: 'truncated' };
    if (end === 'lf' && !this.#takesBareLf(at)) return { kind: 'corrupt', why: 'chunk data ends with a bare LF', at };
    return undefined;
  }

  #trailers(): Ending {
    while (this.#traits.trailers !== 'unread') {
      const { line, end } = this.#line();
      this.#count(line);
      // Decoders may differ on whether such a line is the empty one, and so on where the body ends.
      if (end === 'lf' || line.includes('\r') || (line && !/[!-~]/.test(line))) return { kind: 'ambiguous' };
      if (line && !FIELD.test(line)) this.irregular ??= 'a trailer field is malformed';
      if (FRAMING_FIELD.test(line)) this.demanding = true;
      if (end === 'none') return { kind: 'truncated' };
      if (!line) break;
    }
    return { kind: 'complete' };
  }

  #takesBareLf(at: number): boolean {
    if (this.#traits.bareLf !== 'accept') return false;
    this.irregular ??= 'a line ends with a bare LF';
    if (at < this.stallsAt && !this.#text.includes('\r\n', at)) this.stallsAt = at;
    return true;
  }

  #count(metadata: string): void {
    this.#metadata += metadata.length;
    if (this.#metadata > PLAUSIBLE_METADATA || /[\x80-\xff]/.test(metadata)) this.demanding = true;
  }

  /** Reads up to the next LF or the end of input. A CR just before either is not part of the line. */
  #line(): { line: string; end: 'crlf' | 'lf' | 'none' } {
    const lf = this.#text.indexOf('\n', this.position);
    const raw = this.#text.slice(this.position, lf < 0 ? undefined : lf);
    this.position = lf < 0 ? this.#text.length : lf + 1;
    const cr = raw.endsWith('\r');
    return { line: cr ? raw.slice(0, -1) : raw, end: lf < 0 ? 'none' : cr ? 'crlf' : 'lf' };
  }
}

/** The bodies that a decoder of this dialect reads. */
export function scanBodies(text: string, traits: Traits): BodyScan[] {
  const bodies = [new BodyScan(text, 0, traits)];
  while (traits.afterBody === 'decode') {
    const { ending, position } = bodies[bodies.length - 1];
    if (ending.kind !== 'complete' || position === text.length) break;
    bodies.push(new BodyScan(text, position, traits));
  }
  return bodies;
}
