import fc from 'fast-check';
import { join } from '../../core/bytes.ts';
import type { Generators, Traits } from '../../core/format.ts';
import { around, binary, LARGEST_LIMIT, letters, text } from '../framing/streams.ts';
import type { MultipartOptions } from './model.ts';
import { dispositionOf, frameOf, holdsBoundary, isPlain, type Part, written } from './parts.ts';

const NAMES = ['a', 'a', 'a', 'b', 'user_1', 'a[0]', 'a b', 'é', 'a;b', 'a=b'];
const FILENAMES = ['f', 'f', 'f.txt', 'a b.png', 'é.txt', 'a;b'];

/** Ways to write a part's header, the plainest first. */
const HEADERS: ((part: Part) => string)[] = [
  dispositionOf,
  (part) => `${dispositionOf(part)}\r\nContent-Type: ${part.filename ? 'application/octet-stream' : 'text/plain'}`,
  (part) => `Content-Type: text/plain; charset=UTF-8\r\n${dispositionOf(part)}`,
  (part) => dispositionOf(part).replace('Content-Disposition', 'content-disposition'),
  (part) => dispositionOf(part).replace(/"([\w.]+)"/g, '$1'),
  (part) => dispositionOf(part).replace(/(; name="[^"]*")(.*)/, '$2$1'),
  (part) => `${dispositionOf(part)}\r\nX-Note: a`,
];
const BROKEN_HEADERS = [
  ...['', ' a: b', ': b', 'a', 'Content-Type: text/plain', 'Content-Disposition:', 'Content-Disposition: form-data'],
  ...[
    'name',
    'name=',
    'name="a',
    'name="a\\"b"',
    'name=""',
    "filename*=utf-8''%",
    '\r\n name="a"',
    'name="a"\nb: c',
  ].map((parameter) => `Content-Disposition: form-data; ${parameter}`),
];

/** Content that comes close to a delimiter, without being one. */
function nearMisses(boundary: string): fc.Arbitrary<Buffer> {
  const begun = `\r\n--${boundary.slice(0, -1)}`;
  const pieces = ['\r', '\n', '\r\n', '\r\n\r\n', '-', '\r\n-', begun, `${begun}!`, `!--${boundary}`, 'a'];
  return fc.array(fc.constantFrom(...pieces), { maxLength: 3 }).map((some) => Buffer.from(some.join('')));
}

function parts(boundary: string, content = fc.oneof(text, binary, nearMisses(boundary))): fc.Arbitrary<Part> {
  return fc
    .record({
      name: fc.constantFrom(...NAMES),
      filename: fc.oneof(fc.constant(''), fc.constantFrom(...FILENAMES)),
      content,
    })
    .map((part) => (isPlain(part) && !holdsBoundary(part.content, boundary) ? part : { ...part, content: letters(1) }));
}

export const partLists = ({ boundary }: MultipartOptions): fc.Arbitrary<Uint8Array[]> =>
  fc.array(parts(boundary).map(frameOf), { minLength: 1, maxLength: 3 });

export function formStreams({ boundary, maxLength }: MultipartOptions, traits: Traits): Generators {
  const seldom = <T>(usual: T, ...others: T[]): fc.Arbitrary<T> =>
    fc.oneof({ arbitrary: fc.constant(usual), weight: 5 }, fc.constantFrom(...others));
  const padding = traits.padding === 'unchecked' ? fc.constant('') : seldom('', '', '', ' ', '\t ');
  const sent = (some: fc.Arbitrary<Part>, headers = fc.constantFrom(...HEADERS)): fc.Arbitrary<Buffer> =>
    fc.tuple(some, headers, padding).map(([part, header, blanks]) => written(part, boundary, header(part), blanks));
  const form = (each: fc.Arbitrary<Buffer>): fc.Arbitrary<Buffer> =>
    fc
      .tuple(
        seldom('', '\r\n', 'a\r\n', '-\r\n\r\n'),
        fc.array(each, { minLength: 1, maxLength: 3 }),
        seldom('\r\n', '', '\r\na', '\r\n\r\n'),
      )
      .map(([preamble, all, epilogue]) => join(preamble, ...all, `--${boundary}--${epilogue}`));
  const good = sent(
    parts(boundary).map((part) =>
      maxLength && part.content.length >= maxLength ? { ...part, content: letters(maxLength - 1) } : part,
    ),
  );
  const valid = form(good);
  const edge =
    maxLength && maxLength <= LARGEST_LIMIT
      ? around(maxLength)
      : fc.constantFrom(boundary.length + 3, 255).chain(around);
  const broken = sent(
    parts(boundary),
    fc.constantFrom(...BROKEN_HEADERS).map((header) => () => header),
  );
  return {
    valid,
    boundary: form(fc.oneof(sent(parts(boundary, edge)), good)),
    malformed: fc.oneof(
      fc.tuple(valid, fc.nat(boundary.length + 30)).map(([stream, lost]) => stream.subarray(0, -1 - lost)),
      form(fc.oneof(broken, good)),
    ),
  };
}
