//  lengthFieldOffset: 1, lengthFieldLength: 2
//  07   00 02   68 69   →   "hi"
//  type length  payload
import fc from 'fast-check';
import { join, repeat } from '../core/bytes.ts';
import type { Expected, Format, Span, Traits } from '../core/format.ts';
import { framerProbes, framerTraits, inDialect, UNSPECIFIED } from './framing/dialect.ts';
import { PLAUSIBLE_LENGTH, tooLong, unfinishedFrame } from './framing/prefixed.ts';
import { binary, framerStreams, LARGEST_LIMIT, letters, messageLists } from './framing/streams.ts';
import { choice, flag, integer, maxLength } from './option-kinds.ts';

export interface LengthFieldOptions {
  lengthFieldLength: 1 | 2 | 3 | 4 | 8;
  lengthFieldOffset: number;
  lengthAdjustment: number;
  initialBytesToStrip: number;
  byteOrder: 'big' | 'little';
  /** The largest frame, header included. */
  maxLength: number | undefined;
  failFast: boolean;
  /** Encoders only. */
  lengthIncludesLengthFieldLength: boolean;
}

const headerLength = (options: LengthFieldOptions): number => options.lengthFieldOffset + options.lengthFieldLength;

/** Any value as a field of the right width, wrapping what does not fit. */
function writeField(value: bigint, { lengthFieldLength, byteOrder }: LengthFieldOptions): Buffer {
  const field = Buffer.from(
    BigInt.asUintN(8 * lengthFieldLength, value)
      .toString(16)
      .padStart(2 * lengthFieldLength, '0'),
    'hex',
  );
  return byteOrder === 'big' ? field : field.reverse();
}

function readField(input: Buffer, offset: number, { lengthFieldLength, byteOrder }: LengthFieldOptions): number {
  let value = 0;
  for (let index = 0; index < lengthFieldLength; index++) {
    value = value * 256 + input[offset + (byteOrder === 'big' ? index : lengthFieldLength - 1 - index)];
  }
  return value;
}

const fits = (value: number, options: LengthFieldOptions): boolean =>
  value >= 0 && value < 256 ** options.lengthFieldLength;

function wire(message: Buffer, options: LengthFieldOptions): Buffer | undefined {
  const value = message.length - options.lengthAdjustment;
  return fits(value, options)
    ? join(repeat('T', options.lengthFieldOffset), writeField(BigInt(value), options), message)
    : undefined;
}

interface Announced extends Span {
  /** The top bit of an 8-byte field is set. */
  negative?: boolean;
}

function layout(input: Buffer, options: LengthFieldOptions): Announced[] {
  const spans: Announced[] = [];
  for (let start = 0; start < input.length; start = spans[spans.length - 1].end) {
    const bodyStart = start + headerLength(options);
    if (bodyStart > input.length) {
      spans.push({ start, bodyStart: input.length, bodyEnd: input.length, end: input.length, unfinished: true });
      break;
    }
    const announced = readField(input, start + options.lengthFieldOffset, options) + options.lengthAdjustment;
    const top = input[options.byteOrder === 'big' ? start + options.lengthFieldOffset : bodyStart - 1];
    const negative = options.lengthFieldLength === 8 && top >= 0x80;
    const unfinished = announced < 0 || bodyStart + announced > input.length;
    const end = unfinished ? input.length : bodyStart + announced;
    spans.push({ start, bodyStart, bodyEnd: end, end, announced, unfinished, negative });
  }
  return spans;
}

function longestBody(options: LengthFieldOptions, traits: Traits): number | undefined {
  if (options.maxLength === undefined || traits.limit === 'payload') return options.maxLength;
  return options.maxLength - headerLength(options);
}

function resultOf(span: Announced, input: Buffer, options: LengthFieldOptions, traits: Traits): Expected[] {
  const raw = input.subarray(span.start, span.end);
  const stripped = raw.subarray(options.initialBytesToStrip);
  const { announced, unfinished = false } = span;
  if (announced === undefined) return unfinishedFrame(raw, stripped, false, traits);
  if (span.negative) return [{ error: 'any' }, UNSPECIFIED];
  // A decoder may wait for all that it strips before it reads the field, and so meet the end of input first.
  const malformed: Expected = { error: span.start + options.initialBytesToStrip > input.length ? 'any' : 'corrupt' };
  if (announced < 0) return [malformed, UNSPECIFIED];
  if (announced > (longestBody(options, traits) ?? Number.POSITIVE_INFINITY)) {
    // No decoder can be asked to skip more bytes than a number counts exactly.
    if (announced > Number.MAX_SAFE_INTEGER) return [{ error: 'any', optional: !options.failFast }, UNSPECIFIED];
    return tooLong(unfinished, traits, options.failFast ? span.bodyStart : undefined);
  }
  const stripsTooMuch = headerLength(options) + announced < options.initialBytesToStrip;
  if (!unfinished) return stripsTooMuch ? [malformed, UNSPECIFIED] : [{ frame: stripped, due: span.end }];
  return unfinishedFrame(
    raw,
    stripped,
    stripsTooMuch || (options.maxLength === undefined && announced > PLAUSIBLE_LENGTH),
    traits,
    announced,
  );
}

export const lengthField: Format<LengthFieldOptions> = {
  name: 'length-field',
  summary: 'frames carry their length in a header field',
  options: {
    lengthFieldLength: choice([1, 2, 3, 4, 8], 4, 'the width of the field in bytes'),
    lengthFieldOffset: { ...integer(0, [0, 0, 0, 1, 2, 5], 'bytes before the field'), default: 0 },
    lengthAdjustment: {
      ...integer(Number.NEGATIVE_INFINITY, [0, 0, 0, 0, 1, 2, -1, -2, -4], 'added to the value'),
      default: 0,
    },
    initialBytesToStrip: {
      ...integer(0, [undefined, undefined, undefined, 0, 0, 1, 2, 3, 6], 'bytes removed from the front of a frame'),
      default: headerLength,
      role: 'decode',
    },
    byteOrder: choice(['big', 'little'], 'big', 'the byte order of the field'),
    maxLength: maxLength('the largest frame, header included'),
    failFast: { ...flag(false, 'report a frame as too long with its header'), role: 'decode' },
    lengthIncludesLengthFieldLength: { ...flag(false, 'an encoder counts the field too'), role: 'encode' },
  },
  sensible: (options) => options.maxLength === undefined || options.maxLength >= headerLength(options),
  traits: {
    ...framerTraits({ wire, message: padded, endings: ['emit-raw'], textual: false }),
    limit: { summary: 'what maxLength counts', values: ['frame', 'payload'], role: 'decode' },
    adjustment: {
      summary: 'what an encoder does with lengthAdjustment',
      values: ['added', 'subtracted'],
      role: 'encode',
    },
  },
  wire,
  layout,
  model: (input, options, traits) =>
    inDialect(
      layout(input, options).flatMap((span) => resultOf(span, input, options, traits)),
      traits,
    ),
  generate(options, traits) {
    const lead = fc.uint8Array({ minLength: options.lengthFieldOffset, maxLength: options.lengthFieldOffset });
    const top = 2n ** BigInt(8 * options.lengthFieldLength - 1);
    const lies = fc.constantFrom(
      0n,
      1n,
      2n,
      3n,
      -1n,
      -2n,
      -4n,
      top,
      top - 1n,
      top + 1n,
      2n ** 31n,
      2n ** 32n,
      2n ** 32n + 1n,
      2n ** 53n,
    );
    return framerStreams({
      frame: lead.map((bytes) => (message) => {
        const frame = wire(padded(message, options), options);
        frame?.set(bytes);
        return frame;
      }),
      text: traits.frames === 'text',
      limit: longestBody(options, traits),
      broken: fc.tuple(lead, lies, binary).map(([bytes, value, rest]) => join(bytes, writeField(value, options), rest)),
    });
  },
  endless: (options) =>
    options.lengthFieldLength < 4
      ? undefined
      : join(repeat('T', options.lengthFieldOffset), writeField(2n ** 27n, options)),
  corrupt(options) {
    const header = join(repeat('T', options.lengthFieldOffset), writeField(0n, options));
    if (options.lengthAdjustment < 0) return [header];
    const frame = join(header, letters(options.lengthAdjustment));
    return frame.length < options.initialBytesToStrip ? [frame] : [];
  },
  alphabet(options) {
    const least = Math.max(0, -options.lengthAdjustment);
    const lead = repeat('T', options.lengthFieldOffset);
    return [...[0, 1, 2].map((extra) => join(lead, writeField(BigInt(least + extra), options))), Buffer.from('a')];
  },
  probeOptions: [{ maxLength: 24 }, { lengthAdjustment: 1 }],
  probes(options) {
    const fit = (message: Buffer): Buffer => padded(message, options);
    const { maxLength = Number.POSITIVE_INFINITY } = options;
    const sizes =
      maxLength > LARGEST_LIMIT ? [] : [Math.max(0, maxLength - headerLength(options) + 1), maxLength, maxLength + 1];
    const stream = (size: number): Buffer =>
      Buffer.concat([size, 1, 0].flatMap((each) => wire(fit(letters(each)), options) ?? []));
    return [...framerProbes(wire, options, fit), ...sizes.map(stream)];
  },
  encoding: {
    model: (messages, options, traits) =>
      messages.flatMap((message): Expected[] => {
        const oversized = message.length + options.lengthFieldLength > (options.maxLength ?? Number.POSITIVE_INFINITY);
        if (options.lengthFieldOffset > 0 || oversized) return [UNSPECIFIED];
        const adjustment = traits.adjustment === 'added' ? options.lengthAdjustment : -options.lengthAdjustment;
        const value =
          message.length + adjustment + (options.lengthIncludesLengthFieldLength ? options.lengthFieldLength : 0);
        return fits(value, options)
          ? [{ frame: join(writeField(BigInt(value), options), message) }]
          : [{ error: 'any' }, UNSPECIFIED];
      }),
    generate: () => messageLists([127, 253, 255, 255, 32_767, 65_533, 65_535]),
  },
};

/** Lengthens a message that is too short for the adjustment to express. */
function padded(message: Buffer, { lengthAdjustment }: LengthFieldOptions): Buffer {
  return message.length < lengthAdjustment ? join(message, letters(lengthAdjustment - message.length)) : message;
}
