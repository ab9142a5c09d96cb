import fc from 'fast-check';
import { join } from '../../core/bytes.ts';
import type { Generators, Traits } from '../../core/format.ts';
import { around, binary, framerStreams, messages, text } from '../framing/streams.ts';

const INTEGERS = ['0', '1', '-1', '10', '1000', '2147483648', '-4294967297', '9007199254740991'];
const WIDE = ['9007199254740993', '9223372036854775807', '-9223372036854775808'];
const DOUBLES = [
  '0',
  '10',
  '1.23',
  '-0.5',
  '+1.5',
  '0.1',
  '1e3',
  '1.5E-7',
  '0.30000000000000004',
  'inf',
  '-inf',
  'nan',
];
/** Content that a parser which searches, and does not count, takes for the next value. */
const LOOKALIKES = ['\r\n', '\r', '\n', '\r\n+OK\r\n', '$-1\r\n', '*1\r\n'];
const BROKEN = [
  '?\r\n',
  '$1\r\nab\r\n',
  '$-2\r\n',
  '*-2\r\n',
  '$\r\n',
  '*x\r\n',
  '*4294967296\r\n',
  '$4294967296\r\n',
  ':\r\n',
  ':1x\r\n',
  '+a\n',
  '*1\r\n?',
];

const bulk = (type: string, content: Buffer): Buffer => join(`${type}${content.length}\r\n`, content, '\r\n');
const aggregate = (type: string, items: Buffer[], width = 1): Buffer =>
  join(`${type}${items.length / width}\r\n`, ...items);
const oneOf = (texts: readonly string[]): fc.Arbitrary<Buffer> =>
  fc.constantFrom(...texts).map((each) => Buffer.from(each));
const lines = (type: string, texts: readonly string[]): fc.Arbitrary<Buffer> =>
  oneOf(texts.map((each) => `${type}${each}\r\n`));

/** A message as a client sends it: a command with that one word. */
export const command = (message: Buffer): Buffer => aggregate('*', [bulk('$', message)]);

function values(version: 2 | 3, traits: Traits): fc.Arbitrary<Buffer> {
  const content = fc.oneof(messages({ text: false, awkward: oneOf(LOOKALIKES) }), binary, around(9));
  const string = content.map((bytes) => bulk('$', bytes));
  const simple = fc
    .tuple(fc.constantFrom('+', '-'), text)
    .map(([type, line]) => join(type, line.toString().replaceAll('\r', ''), '\r\n'));
  const integer = lines(':', traits.integers === 'int64' ? [...INTEGERS, ...WIDE] : INTEGERS);
  const added = fc.oneof(
    oneOf(['_\r\n', '#t\r\n', '#f\r\n']),
    lines(',', DOUBLES),
    lines('(', [...INTEGERS, ...WIDE, `-${'12345'.repeat(9)}`]),
    text.map((message) => bulk('!', message)),
    text.map((message) => bulk('=', join('txt:', message))),
  );
  const leaf = fc.oneof(string, simple, integer, version === 2 ? oneOf(['$-1\r\n', '*-1\r\n']) : added);
  const nest = (item: fc.Arbitrary<Buffer>): fc.Arbitrary<Buffer> => {
    const items = fc.array(item, { maxLength: 3 });
    const array = items.map((each) => aggregate('*', each));
    if (version === 2) return fc.oneof(leaf, array);
    const entries = items.map((each) => each.flatMap((value, index) => [Buffer.from(`+k${index}\r\n`), value]));
    const members = fc.uniqueArray(item, { maxLength: 3, selector: String });
    return fc.oneof(
      { arbitrary: leaf, weight: 3 },
      array,
      members.map((each) => aggregate('~', each)),
      entries.map((each) => aggregate('%', each, 2)),
      fc.tuple(entries, item).map(([each, value]) => join(aggregate('|', each, 2), value)),
    );
  };
  const reply = nest(nest(nest(leaf)));
  const push = fc.array(leaf, { maxLength: 2 }).map((items) => aggregate('>', [Buffer.from('+message\r\n'), ...items]));
  return version === 2 ? reply : fc.oneof({ arbitrary: reply, weight: 6 }, push);
}

export function valueStreams(version: 2 | 3, traits: Traits): Generators {
  const bulkString = fc.constant((message: Buffer) => bulk('$', message));
  return framerStreams({
    frame: fc.oneof(bulkString, { arbitrary: values(version, traits).map((value) => () => value), weight: 3 }),
    text: false,
    broken: oneOf(BROKEN),
  });
}
