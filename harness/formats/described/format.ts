//  ca fe   01     02 00    68 69   …      →   "hi"
//  magic   type   length   body    crc
// The format that follows from a description of such a frame.
import fc from 'fast-check';
import { join, NO_BYTES } from '../../core/bytes.ts';
import type { Format, Generators, TraitSpec } from '../../core/format.ts';
import { isStructured } from '../../core/frame.ts';
import { compile } from './compile.ts';
import { describedEncoding } from './encoding.ts';
import { escaped } from './escapes.ts';
import { model } from './model.ts';
import { framesIn } from './read-stream.ts';
import { repair } from './repair.ts';
import type { Shape, Values } from './shape.ts';
import { plainestValues, validValues, withBody } from './values.ts';
import { atLimits, breaches, type Variation } from './variations.ts';
import { writeFrame, writeValid } from './write-frame.ts';

/** Larger frames would crowd out the random inputs, so they are among the fixed ones only. */
const LONGEST_RANDOM = 1100;

function traitsOf({ escape: scheme, emit }: Shape, plain: Buffer): Record<string, TraitSpec> {
  const traits: Record<string, TraitSpec> = {
    unfinished: { summary: 'an incomplete frame at the end of input', values: ['drop', 'error', 'emit'] },
    badFrames: {
      summary: 'a frame that breaks a rule',
      values: ['error', 'drop', 'hunt'],
      unprobed: ['drop', 'hunt'],
    },
    emptyFrames: { summary: 'frames of no bytes', values: ['keep', 'drop'] },
    frames: {
      summary: 'frames, or their fields, are bytes or UTF-8 text',
      values: ['bytes', 'text'],
      async observe(run) {
        const [first] = (await run(plain))?.events ?? [];
        if (!first || !('frame' in first)) return undefined;
        const { frame } = first;
        const fields: unknown[] =
          Array.isArray(emit) && isStructured(frame) ? Object.values(JSON.parse(frame.$json) ?? {}) : [frame];
        return fields.some((field) => typeof field === 'string') ? 'text' : 'bytes';
      },
    },
  };
  if (scheme?.opens)
    traits.sharedFlags = { summary: 'one flag that ends a frame and opens the next', values: ['accept', 'unjudged'] };
  return Object.fromEntries(Object.entries(traits).map(([name, spec]) => [name, { ...spec, role: 'decode' }]));
}

function generators(shape: Shape, plainest: Values, text: boolean): Generators {
  const values = validValues(shape, plainest, text);
  const good = values.map((each) => escaped(shape.escape, writeFrame(shape, each) as Buffer));
  const valid = fc.array(good, { minLength: 1, maxLength: 4 }).map((frames) => Buffer.concat(frames));
  const neighbour = fc.oneof(good, fc.constant(NO_BYTES));
  const varied = (list: (values: Values) => Variation[]): fc.Arbitrary<Buffer> =>
    fc.tuple(neighbour, values, fc.noBias(fc.nat()), neighbour).map(([before, each, choice, after]) => {
      const all = list(each);
      return join(before, all[choice % all.length]?.() ?? '', after);
    });
  const broken = varied((each) => breaches(shape, each));
  const cutShort = fc.tuple(valid, fc.nat()).map(([stream, size]) => stream.subarray(0, size % stream.length));
  const damaged = fc
    .tuple(valid, fc.nat(), fc.nat(255))
    .map(([stream, place, byte]) => Buffer.from(stream).fill(byte, place % stream.length, (place % stream.length) + 1));
  return {
    valid,
    boundary: varied((each) => atLimits(shape, each, LONGEST_RANDOM)),
    malformed: fc.oneof(broken, broken, broken, cutShort, damaged),
  };
}

/** Checks a description, and derives its format. */
export function describedFormat(written: Record<string, unknown>): Format {
  const shape = compile(written);
  const plainest = plainestValues(shape);
  const wire = (message: Buffer): Buffer | undefined => {
    const frame = writeValid(shape, withBody(shape, plainest, message));
    return frame && escaped(shape.escape, frame);
  };
  const smallest = escaped(shape.escape, writeFrame(shape, plainest) as Buffer);
  const carrying = (text: string): Buffer => wire(Buffer.from(text)) ?? smallest;
  const [a, b, c] = ['a', 'bc', 'def'].map(carrying);
  const lettered = withBody(shape, plainest, Buffer.from('abc'));
  const ordinary = writeValid(shape, lettered) ? lettered : plainest;

  return {
    name: String(written.name),
    summary: typeof written.summary === 'string' ? written.summary : undefined,
    traits: traitsOf(shape, a),
    model: (input, _options, traits) => model(shape, input, { badFrames: 'error', ...traits }),
    generate: (_options, traits) => generators(shape, plainest, traits.frames === 'text'),
    *fixedInputs() {
      for (const vary of [...breaches(shape, ordinary), ...atLimits(shape, ordinary, Number.POSITIVE_INFINITY)]) {
        const frame = vary();
        if (frame) yield* frame.length > LONGEST_RANDOM ? [join(frame, b)] : [frame, join(a, frame, b)];
      }
    },
    probes: () => [
      join(a, b, c),
      join(a, c.subarray(0, -1)),
      ...Array.from(c.subarray(1, 40), (_, index) => c.subarray(0, index + 1)),
      join(a, carrying(''), b),
      ...(shape.escape?.opens ? [join(a, b.subarray(1), c.subarray(1))] : []),
    ],
    layout: (input) => Array.from(framesIn(shape, input), ({ span }) => span),
    wire: shape.body && wire,
    alphabet: () => [a, a.subarray(0, 1), a.subarray(1, -1), a.subarray(-1)].filter(({ length }) => length),
    repair: (input) => repair(shape, plainest, input),
    encoding: describedEncoding(shape, plainest),
  };
}
