//  02 68 69   ac 02 …   →   "hi"   300 bytes
//  length     0x2c + 0x02 × 128
import fc from 'fast-check';
import { fromHex, join } from '../core/bytes.ts';
import type { Expected, Format, Span, Traits } from '../core/format.ts';
import { framerProbes, framerTraits, inDialect, UNSPECIFIED } from './framing/dialect.ts';
import { PLAUSIBLE_LENGTH, tooLong, unfinishedFrame } from './framing/prefixed.ts';
import { binary, framerStreams, LARGEST_LIMIT, letters, messageLists } from './framing/streams.ts';
import { maxLength } from './option-kinds.ts';

export interface VarintOptions {
  /** The longest payload, without its prefix. */
  maxLength: number | undefined;
}

function prefix(value: number, width = 1): Buffer {
  const bytes: number[] = [];
  for (let rest = value; rest > 0 || bytes.length < width; rest = Math.floor(rest / 128))
    bytes.push((rest % 128) | 0x80);
  bytes[bytes.length - 1] &= 0x7f;
  return Buffer.from(bytes);
}

const wire = (message: Buffer): Buffer => join(prefix(message.length), message);

function layout(input: Buffer): Span[] {
  const spans: Span[] = [];
  for (let start = 0; start < input.length; start = spans[spans.length - 1].end) {
    let bodyStart = start;
    let value = 0;
    let more = true;
    for (; more && bodyStart < input.length && bodyStart - start < 11; bodyStart++) {
      value += (input[bodyStart] & 0x7f) * 128 ** (bodyStart - start);
      more = input[bodyStart] >= 0x80;
    }
    const unfinished = more || bodyStart + value > input.length;
    const end = unfinished ? input.length : bodyStart + value;
    spans.push({ start, bodyStart, bodyEnd: end, end, unfinished, announced: more ? undefined : value });
  }
  return spans;
}

function resultOf(span: Span, input: Buffer, options: VarintOptions, traits: Traits): Expected[] {
  const { announced, unfinished = false } = span;
  const width = span.bodyStart - span.start;
  const continued = announced === undefined ? width : width - 1;
  if (continued >= (traits.prefix === 'varint64' ? 11 : 5)) {
    // A decoder may see that the length is over its limit before it sees that the prefix never ends.
    return [{ error: options.maxLength === undefined ? 'corrupt' : 'any' }, UNSPECIFIED];
  }
  if (continued >= 5) return [UNSPECIFIED];
  const raw = input.subarray(span.start, span.end);
  const body = input.subarray(span.bodyStart, span.end);
  if (announced === undefined) return unfinishedFrame(raw, body, options.maxLength !== undefined, traits);
  if (traits.padding === 'reject' && width > 1 && input[span.bodyStart - 1] === 0) {
    return [{ error: announced > (options.maxLength ?? announced) ? 'any' : 'corrupt' }, UNSPECIFIED];
  }
  if (announced >= 2 ** 31) return unfinishedFrame(raw, body, true, traits, announced);
  if (announced > (options.maxLength ?? announced)) return tooLong(unfinished, traits);
  if (!unfinished) return [{ frame: body, due: span.end }];
  return unfinishedFrame(raw, body, options.maxLength === undefined && announced > PLAUSIBLE_LENGTH, traits, announced);
}

const BROKEN_PREFIXES = [
  '8080808080',
  '808080808000',
  'ffffffffff01',
  'ffffffff07',
  '8080808008',
  'ffffffff0f',
  '8080808010',
  '8180808010',
  '80'.repeat(12),
];

export const varint: Format<VarintOptions> = {
  name: 'varint',
  summary: 'frames follow a protobuf varint32 length',
  options: { maxLength: maxLength('the longest payload, without its prefix') },
  traits: {
    ...framerTraits<VarintOptions>({ wire, endings: ['emit-raw'], textual: false }),
    padding: { summary: 'a prefix that is longer than it needs to be', values: ['accept', 'reject'], role: 'decode' },
    prefix: {
      summary: 'how long a prefix may be',
      values: ['varint32', 'varint64'],
      role: 'decode',
      async observe(run) {
        const transcript = await run(join(prefix(1, 7), 'a'));
        const [first] = transcript?.events ?? [];
        return first && 'frame' in first && first.frame.toString() === 'a' ? 'varint64' : 'varint32';
      },
    },
  },
  wire,
  layout,
  model: (input, options, traits) =>
    inDialect(
      layout(input).flatMap((span) => resultOf(span, input, options, traits)),
      traits,
    ),
  generate: (options, traits) =>
    framerStreams({
      frame: fc
        .constantFrom(1, 1, 1, 1, 1, 1, 2, 3, 5)
        .map((width) => (message) => join(prefix(message.length, traits.padding === 'reject' ? 1 : width), message)),
      text: traits.frames === 'text',
      limit: options.maxLength,
      broken: fc.tuple(fc.constantFrom(...BROKEN_PREFIXES), binary).map(([start, rest]) => join(fromHex(start), rest)),
    }),
  endless: () => prefix(2 ** 27),
  corrupt: () => ['8080808080', '808080808000', '8000'].map((hex) => Buffer.from(hex, 'hex')),
  alphabet: () => [0x00, 0x01, 0x02, 0x80, 0x81].map((byte) => Buffer.of(byte)),
  probeOptions: [{ maxLength: 8 }],
  probes(options) {
    const { maxLength = Number.POSITIVE_INFINITY } = options;
    const oversized = maxLength > LARGEST_LIMIT ? [] : [join(wire(letters(maxLength + 1)), wire(letters(1)))];
    return [...framerProbes(wire, options), join(prefix(1, 2), 'a'), ...oversized];
  },
  encoding: {
    model: (messages, { maxLength = Number.POSITIVE_INFINITY }) =>
      messages.map((message) => (message.length > maxLength ? UNSPECIFIED : { frame: wire(message) })),
    generate: () => messageLists([127, 127, 255, 16_383]),
  },
};
