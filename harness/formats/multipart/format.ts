//  --b␍␊   Content-Disposition: form-data; name="a"␍␊   ␍␊   hi   ␍␊--b--   →   "a␊␊hi"
//  boundary  header                                     end  content  close      name, file name, content
import { join } from '../../core/bytes.ts';
import type { Expected, Format } from '../../core/format.ts';
import { wanted } from '../../core/problem.ts';
import { UNSPECIFIED } from '../framing/dialect.ts';
import { LARGEST_LIMIT, letters } from '../framing/streams.ts';
import { maxLength } from '../option-kinds.ts';
import { FAILS, outcomeOf } from '../tolerance.ts';
import { type MultipartOptions, model, readForm } from './model.ts';
import { dispositionOf, holdsBoundary, isPlain, type Part, partIn, written } from './parts.ts';
import { sentPart } from './sent-part.ts';
import { formStreams, partLists } from './streams.ts';

const BOUNDARY = /^[\w'()+,./:=? -]{0,69}[\w'()+,./:=?-]$/;

const file = (content: Buffer): Part => ({ name: 'a', filename: 'f', content });
const closing = ({ boundary }: MultipartOptions): Buffer => Buffer.from(`--${boundary}--\r\n`);
const formOf = (parts: readonly Part[], options: MultipartOptions): Buffer =>
  Buffer.concat([...parts.map((part) => written(part, options.boundary)), closing(options)]);

function encoded(messages: readonly Buffer[], options: MultipartOptions): Expected[] {
  const parts = messages.flatMap((message) => partIn(message) ?? []);
  const sendable = parts.filter((part) => isPlain(part) && !holdsBoundary(part.content, options.boundary));
  return parts.length && sendable.length === messages.length ? [{ frame: formOf(parts, options) }] : [UNSPECIFIED];
}

/** An encoder chooses its header fields, so its output is compared with each part under a plain header. */
function readBack(output: Buffer, options: MultipartOptions): Buffer | string {
  const { parts, ending, padded, flaw } = readForm(output, options.boundary, sentPart);
  if (flaw) return flaw;
  if (padded) return 'white space follows a boundary';
  if (ending === 'closed') return formOf(parts, options);
  return ending === 'cut' ? 'it has no closing boundary' : "a boundary line or a part's header is malformed";
}

export const multipart: Format<MultipartOptions> = {
  name: 'multipart',
  summary: 'the parts of a multipart/form-data body',
  options: {
    boundary: {
      summary: "the parameter of the form's Content-Type",
      default: 'b',
      values: [undefined, 'AaB03x', '--a-a', 'simple boundary', letters(70).toString()],
      parse(given) {
        if (typeof given === 'string' && BOUNDARY.test(given)) return given;
        throw wanted('1 to 70 of the characters that RFC 2046 allows in a boundary', given);
      },
    },
    maxLength: { ...maxLength('the longest content of a part'), role: 'decode' },
  },
  traits: {
    unfinished: {
      summary: 'a form with no closing boundary',
      values: ['error', 'unchecked'],
      role: 'decode',
      async observe(run, { boundary }) {
        const part = written(file(letters(1)), boundary).toString('latin1');
        for (const cut of [part, part.slice(0, -2), part.slice(0, part.indexOf(';'))])
          if ((await outcomeOf(run, cut)) !== FAILS) return 'unchecked';
        return 'error';
      },
    },
    atLimit: { summary: 'content of exactly maxLength bytes', values: ['accept', 'reject'], role: 'decode' },
    padding: {
      summary: 'white space after a boundary',
      values: ['skip', 'unchecked'],
      role: 'decode',
      async observe(run, { boundary }) {
        const parts = [' ', '\t', ' '].map((blank) => written(file(letters(1)), boundary, undefined, blank));
        const form = join(...parts, `--${boundary}-- \r\n`).toString('latin1');
        return (await outcomeOf(run, form)) === 'a\nf\na'.repeat(parts.length) ? 'skip' : 'unchecked';
      },
    },
  },
  wire: (message, { boundary }) => (holdsBoundary(message, boundary) ? undefined : written(file(message), boundary)),
  closing,
  layout: (input, { boundary }) => readForm(input, boundary).spans,
  model,
  generate: formStreams,
  endless: ({ boundary }) => Buffer.from(`--${boundary}\r\n${dispositionOf(file(letters(0)))}\r\n\r\n`),
  probeOptions: [{ maxLength: 8 }],
  probes(options) {
    const { maxLength = Number.POSITIVE_INFINITY, boundary } = options;
    const full = maxLength > LARGEST_LIMIT ? [] : [formOf([file(letters(maxLength))], options)];
    const part = written(file(letters(1)), boundary);
    return [join(part, part, closing(options)), ...full];
  },
  encoding: { model: encoded, readBack, generate: partLists },
};
