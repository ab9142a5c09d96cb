import { join, repeat, toBuffer } from '../../core/bytes.ts';
import { type Delivery, fromChunks } from '../../core/case.ts';
import { cutAt, emptyAt, someCuts } from '../../core/cuts.ts';
import { draw } from '../../core/draw.ts';
import type { Options, Side } from '../../core/format.ts';
import { resolveOptions } from '../../core/options.ts';
import type { Random } from '../../core/random.ts';
import { letters } from '../../formats/framing/streams.ts';
import { StreamBuilder } from '../../formats/stream-builder.ts';
import type { Check, Planned, Target } from './check.ts';
import { coreSize, type Plan, series } from './check.ts';
import { guidedUnits } from './guided.ts';
import { eachOption, generated, someOptions } from './inputs.ts';
import { learntPlans } from './learning.ts';
import { plannedCheck } from './planned-source.ts';
import { recoveryPlans } from './recoveries.ts';
import { roundTripPlan, roundTripPlans } from './round-trips.ts';

const decoding = (options: Options, input: Buffer, random: Random): Planned => ({
  role: 'decode',
  options,
  input,
  deliveries: someCuts(input.length, random),
});

function encoding({ space }: Target, options: Options, messages: readonly Uint8Array[], random?: Random): Planned {
  const { input, ends } = fromChunks(messages);
  const deliveries: Delivery[] = [{ ends }, { ends, view: true }];
  if (input.length < 64) deliveries.push({ ends, interleaved: [Buffer.from('zz'), Buffer.from('z')] });
  if (random) deliveries.push({ ends, flush: 1 });
  if (random && space.format.output === 'stream') {
    const cuts = [...someCuts(input.length, random), emptyAt(input.length, random.below(input.length + 1))];
    deliveries.push(...cuts, ...cuts.map((cut) => ({ ...cut, flush: 1 + random.below(3) })));
  }
  return { role: 'encode', options, input, deliveries };
}

/** What every encoder gets, however slow: nothing, a byte, some text, a long run, and bytes that do not compress. */
export function* stapleMessages(target: Target, random: Random): Iterable<Planned> {
  const noise = Buffer.from(Array.from({ length: 3000 }, () => random.below(256)));
  const staples = [[], [''], ['a'], ['hello, ', 'world'], [repeat('a', 1000)], [letters(5000), noise]];
  const [base, ...others] = eachOption(target, 'encode');
  for (const messages of staples) yield { ...encoding(target, base, messages.map(toBuffer), random), essential: true };
  for (const options of others)
    yield { ...encoding(target, options, [letters(300)]), essential: target.space.format.heavy };
}

/** A connection can close anywhere. */
function* truncations(target: Target, random: Random): Iterable<Planned> {
  let essential = true;
  // Without a format, a longer stream is only more samples.
  const inputs = target.modelled
    ? generated(target, ['valid'], 12, random)
    : target.samples.slice(0, 12).map((input) => ({ options: target.space.base, input }));
  for (const { options, input } of inputs) {
    if (input.length > 200 || input.length < 2) continue;
    for (let length = 0; length < input.length; length++) {
      yield {
        role: 'decode',
        options,
        input: input.subarray(0, length),
        deliveries: [cutAt(length, [])],
        essential,
        untimed: true,
      };
    }
    essential = false;
  }
}

/** Every byte, and the characters that text handling trips on: alone, inside a frame, and at each end of one. */
function* oddMessages(): Iterable<Buffer> {
  const bytes = Array.from({ length: 256 }, (_, byte) => Buffer.of(byte));
  const characters = [...'\u0080\u0085\u00a0éÿ\u07ff\u0800€\u2028\u2029\u3000\ud7ff\ufeff\ufffd\uffff😀\u{10ffff}'];
  for (const odd of [...bytes, ...characters])
    yield* [join(odd), join('a', odd, 'a'), join(odd, 'a'), join('a', odd), join(odd, odd)];
}

/** Every size up to 300, then those around each power of two and of ten. */
function sizes(): number[] {
  const round = [512, 1000, 1024, 1460, 2048, 4096, 8192, 10_000, 16_384, 32_768, 65_536];
  return [...Array(301).keys(), ...round.flatMap((size) => [size - 2, size - 1, size, size + 1]), 100_000, 2 ** 17 + 1];
}

function* everyByte(target: Target, random: Random): Iterable<Planned> {
  const { base } = target.space;
  const framing = new StreamBuilder(target, base);
  const after = framing.frame(letters(1));
  for (const message of target.space.format.wire ? oddMessages() : []) {
    const frame = framing.frame(message);
    if (frame.length) yield decoding(base, framing.closed(join(frame, after)), random);
  }
}

function* everySize(target: Target, random: Random): Iterable<Planned> {
  const choices = eachOption(target, 'decode');
  const edges = [127, 128, 255, 256, 32_768, 65_536];
  for (const options of target.space.format.wire ? choices : []) {
    const framing = new StreamBuilder(target, options);
    for (const size of options === choices[0] ? sizes() : edges) {
      const input = framing.sized(size, size % 2 === 0);
      const deliveries = [cutAt(input.length, []), cutAt(input.length, [random.below(input.length)])];
      if (input.length) yield { role: 'decode', options, input, deliveries };
    }
  }
}

function* fixedInputs({ space: { format, base } }: Target, random: Random): Iterable<Planned> {
  for (const input of format.fixedInputs?.(resolveOptions(format, base)) ?? [])
    yield { ...decoding(base, input, random), essential: true };
}

function* streams(target: Target, random: Random): Iterable<Planned> {
  for (const { options, input } of generated(
    target,
    ['valid', 'boundary', 'malformed'],
    target.modelled ? 600 : 120,
    random,
  ))
    yield decoding(options, input, random);
}

function* messageLists(target: Target, random: Random): Iterable<Planned> {
  const { format } = target.space;
  for (let round = 0; round < 40 && format.encoding; round++) {
    const options = someOptions(target, 'encode', random);
    for (const messages of draw(format.encoding.generate(resolveOptions(format, options)), 8, random))
      yield encoding(target, options, messages, random);
  }
}

function* everyMessage(target: Target): Iterable<Planned> {
  const [base, ...others] = eachOption(target, 'encode');
  if (!target.space.format.wire || target.space.format.heavy) return;
  for (const message of oddMessages()) yield encoding(target, base, [message]);
  for (const size of sizes()) yield encoding(target, base, [letters(size), letters(1)]);
  for (const options of others)
    for (const size of [0, 1, 128, 254, 255, 256, 65_534, 65_535, 65_536])
      yield encoding(target, options, [letters(size)]);
}

export function propertyPlans(target: Target): Plan[] {
  const decoder: Plan[] = [
    { name: 'every-byte', inputs: (random) => everyByte(target, random) },
    { name: 'every-size', inputs: (random) => (target.space.format.heavy ? [] : everySize(target, random)) },
    { name: 'truncations', inputs: (random) => truncations(target, random) },
    ...(target.space.format.fixedInputs
      ? [{ name: 'fixed', inputs: (random: Random) => fixedInputs(target, random) }]
      : []),
    ...series('inputs', target.modelled ? 2 : 1, target, (random) => streams(target, random)),
    ...recoveryPlans(target),
    ...roundTripPlans(target),
    ...learntPlans(target),
  ];
  const encoder: Plan[] = [
    { name: 'staples', inputs: (random) => stapleMessages(target, random) },
    { name: 'every-message', inputs: () => everyMessage(target) },
    ...series('messages', 2, target, (random) => messageLists(target, random)),
  ];
  return [...(target.roles.includes('decode') ? decoder : []), ...(target.roles.includes('encode') ? encoder : [])];
}

function corePlans(target: Target): Plan[] {
  const core = coreSize(target, 120);
  const plans: Record<Side, Plan> = {
    decode: { name: 'first-inputs', core, inputs: (random) => streams(target, random) },
    encode: { name: 'first-messages', core, inputs: (random) => stapleMessages(target, random) },
  };
  const trips = target.messages ? [{ ...roundTripPlan(target, 'first-round-trips', 8), core }] : [];
  return [...target.roles.map((role) => plans[role]), ...trips];
}

/** The subject is right on valid, boundary and malformed input: that of its format, or that made from its samples. */
export const properties: Check = (target) => [
  ...plannedCheck(corePlans)(target),
  ...plannedCheck(propertyPlans)(target),
  ...guidedUnits(target),
];
