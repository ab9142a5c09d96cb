import { isAscii } from 'node:buffer';
import type { Expected, Span, Traits } from '../../core/format.ts';
import { UNSPECIFIED } from '../framing/dialect.ts';
import { frameOf, holdsBoundary, type Part, readPart } from './parts.ts';

export interface MultipartOptions {
  /** The parameter of the form's Content-Type. */
  boundary: string;
  /** The longest content of a part. */
  maxLength: number | undefined;
}

export interface Form {
  /** Each from its boundary to the next. */
  spans: Span[];
  parts: Part[];
  /** `cut`: the input ends before the closing boundary. `odd`: the RFCs do not say what a receiver makes of it. */
  ending: 'closed' | 'cut' | 'odd';
  /** White space follows a boundary. */
  padded: boolean;
  /** What is wrong with a part, if its reader said. */
  flaw?: string;
}

/** The offset of each line that begins with the boundary. */
function boundaryLines(text: string, boundary: string): number[] {
  const lines = `\r\n${text}`;
  const delimiter = `\r\n--${boundary}`;
  const starts: number[] = [];
  for (let at = lines.indexOf(delimiter); at >= 0; at = lines.indexOf(delimiter, at + 1)) starts.push(at);
  return starts;
}

type PartReader = (header: Buffer, content: Buffer) => Part | string | undefined;

export function readForm(input: Buffer, boundary: string, read: PartReader = readPart): Form {
  const text = input.toString('latin1');
  const starts = boundaryLines(text, boundary);
  const form: Form = { spans: [], parts: [], ending: 'odd', padded: false };
  if (holdsBoundary(input.subarray(0, starts[0]), boundary)) return form;
  for (const [index, start] of starts.entries()) {
    const next: number | undefined = starts[index + 1];
    const after = start + 2 + boundary.length;
    const rest = text.slice(after, next === undefined ? undefined : next - 2);
    const [line, dashes, padding] = /^(--)?([ \t]{0,16})(?:\r\n|$)/.exec(rest) ?? [];
    if (line === undefined) return form;
    form.padded ||= padding !== '';
    if (dashes) {
      const plain = index > 0 && !holdsBoundary(input.subarray(after + line.length), boundary) && next === undefined;
      return plain ? { ...form, ending: 'closed' } : form;
    }
    // Some receivers take a last boundary without its dashes for the end.
    if (rest === line) return form;
    const blank = rest.indexOf('\r\n\r\n');
    if (blank < 0) return next === undefined && !/(^|[^\r])\n/.test(rest) ? { ...form, ending: 'cut' } : form;
    const [bodyStart, bodyEnd] = [after + blank + 4, after + rest.length];
    const part = read(input.subarray(after + line.length, after + blank), input.subarray(bodyStart, bodyEnd));
    if (typeof part === 'string') return { ...form, flaw: part };
    if (!part || holdsBoundary(input.subarray(after + line.length, bodyEnd), boundary)) return form;
    form.spans.push({ start, bodyStart, bodyEnd, end: next ?? input.length, unfinished: next === undefined });
    if (next === undefined) return { ...form, ending: 'cut' };
    form.parts.push(part);
  }
  return form;
}

/** A `_charset_` field changes how a receiver may decode the others. */
function mayBeRecoded(input: Buffer, parts: readonly Part[]): boolean {
  return parts.some(
    ({ name, content }) =>
      name === '_charset_' && !(isAscii(input) && /^(utf-8|iso-8859-1)$/i.test(content.toString())),
  );
}

export function model(input: Buffer, { boundary, maxLength }: MultipartOptions, traits: Traits): Expected[] {
  const { parts, ending, padded } = readForm(input, boundary);
  if (ending === 'odd' || mayBeRecoded(input, parts) || (padded && traits.padding === 'unchecked'))
    return [UNSPECIFIED];
  // A receiver may refuse a form whole, or hand over its parts as they come.
  const failing = (count: number, error: Expected): Expected[] => [
    ...parts.slice(0, count).map((part) => ({ frame: frameOf(part), optional: true })),
    error,
    UNSPECIFIED,
  ];
  const longest = (maxLength ?? Number.POSITIVE_INFINITY) - (traits.atLimit === 'reject' ? 1 : 0);
  const long = parts.findIndex(({ content }) => content.length > longest);
  if (long >= 0) return failing(long, { error: ending === 'cut' ? 'any' : 'too-long' });
  if (ending === 'closed') return parts.map((part) => ({ frame: frameOf(part) }));
  if (traits.unfinished === 'unchecked') return [UNSPECIFIED];
  return failing(parts.length, { error: 'any', why: 'the form has no closing boundary' });
}
