import { NO_BYTES, repeat } from '../../core/bytes.ts';
import type { Delivery } from '../../core/case.ts';
import { decodeCase } from '../../core/case.ts';
import type { Claim } from '../../core/claim.ts';
import { allCuts, cutAt, emptyAt, networkCuts, partitions, uniform } from '../../core/cuts.ts';
import { inTime } from '../../core/deadline.ts';
import type { Options } from '../../core/format.ts';
import { resolveOptions } from '../../core/options.ts';
import { Random } from '../../core/random.ts';
import { PACES } from '../../executors/profile.ts';
import { letters } from '../../formats/framing/streams.ts';
import { StreamBuilder } from '../../formats/stream-builder.ts';
import type { Check, Planned, Target } from './check.ts';
import { coreSize, type Plan, series } from './check.ts';
import { consumerPlans } from './consumers.ts';
import { eachOption, examples, generated, layoutOf, shortInputs, someOptions } from './inputs.ts';
import { plannedCheck } from './planned-source.ts';
import { optionsFor } from './vectors.ts';

/** Each input under every strategy. The input before it feeds the second decoder. */
export function* cutEveryWay(
  target: Target,
  inputs: Iterable<{ options: Options; input: Buffer }>,
  random: Random,
  { essential = false, pairs = true } = {},
): Iterable<Planned> {
  let other = NO_BYTES;
  for (const { options, input } of inputs) {
    const spans = layoutOf(target, options, input);
    const deliveries =
      input.length > 8192
        ? networkCuts(input.length, spans, random)
        : allCuts(input.length, spans, other.length ? other : input, random, pairs);
    yield { role: 'decode', options, input, deliveries, essential };
    if (input.length <= 256) other = input;
  }
}

function* exhaustively(length: number): Iterable<Delivery> {
  if (length <= 7) yield* partitions(length);
  else {
    for (let cut = 0; cut < length; cut++) yield cutAt(length, [cut]);
    yield uniform(length, 1);
  }
  for (let offset = 0; offset <= length && length <= 4; offset++) yield emptyAt(length, offset);
}

/** These need no seed, so the smallest form of a common fault is the same in every run. */
function* short(target: Target, choices: readonly Options[], most: number): Iterable<Planned> {
  for (const options of choices) {
    for (const input of shortInputs(target, options, most))
      yield { role: 'decode', options, input, deliveries: exhaustively(input.length) };
  }
}

function* vectorInputs(target: Target): Iterable<{ options: Options; input: Buffer }> {
  for (const vector of target.vectors) {
    const options = vector.role === 'decode' ? optionsFor(target, vector) : undefined;
    if (options) yield { options, input: vector.input };
  }
}

/**
 * The samples, or else the vectors, under every single cut and a byte at a time. Where that makes more than `most`
 * cases, the short inputs come first, and the long ones share what is left.
 */
export function* singleCuts(target: Target, most: number): Iterable<Planned> {
  const { base, format } = target.space;
  const own = (inputs: readonly Buffer[]): { options: Options; input: Buffer }[] =>
    inputs.map((input) => ({ options: base, input }));
  const [given = []] = [
    own(target.samples),
    [...vectorInputs(target)],
    own(format.probes?.(resolveOptions(format, base)) ?? []),
  ].filter(({ length }) => length);
  const inputs = (given.length ? given : [...generated(target, ['valid'], 12, new Random('core'))])
    .sort((a, b) => a.input.length - b.input.length)
    .slice(0, Math.ceil(most / 4));
  let left = most;
  for (const [index, { options, input }] of inputs.entries()) {
    const { length } = input;
    const step = Math.ceil(length / Math.max(1, Math.floor(left / (inputs.length - index)) - 1));
    const cuts = uniform(length, Math.max(1, step)).ends.map((offset) => cutAt(length, [length - offset]));
    const deliveries = [
      cutAt(length, []),
      uniform(length, Math.ceil(length / PACES[target.pace].chunks) || 1),
      ...cuts.slice(0, -1).reverse(),
    ];
    left -= deliveries.length;
    yield { role: 'decode', options, input, deliveries, essential: true, thorough: true };
  }
}

/** The samples as they were captured, then in every way. A long one is also cut at each offset of its start. */
export function* sampleCuts(target: Target, random: Random): Iterable<Planned> {
  const options = target.space.base;
  for (const { input, ends } of target.examples) {
    const deliveries = [cutAt(input.length, []), { ends: ends ?? [] }];
    if (ends && ends.length > 1) yield { role: 'decode', options, input, deliveries, essential: true, thorough: true };
  }
  // A slower pace thins the deliveries out, but a short sample is always cut at each offset.
  const thinned = PACES[target.pace].cuts > 1 && !PACES[target.pace].costly;
  for (const input of target.samples.filter(({ length }) => thinned && length <= 160)) {
    const deliveries = uniform(input.length, 1).ends.map((offset) => cutAt(input.length, [offset]));
    yield { role: 'decode', options, input, deliveries, essential: true, thorough: true };
  }
  yield* cutEveryWay(
    target,
    target.samples.map((input) => ({ options, input })),
    random,
    { essential: true },
  );
  for (const sample of target.samples.filter(({ length }) => length > 160).slice(0, 8)) {
    const input = sample.subarray(0, 8192);
    const offsets = [0, ...uniform(input.length, 1).ends].filter((offset) => offset < 600 || random.oneIn(16));
    yield {
      role: 'decode',
      options,
      input,
      deliveries: offsets.map((offset) => cutAt(input.length, [offset])),
      essential: true,
    };
  }
}

/** One frame at each size where a header, a buffer or a counter fills up. */
function* largeFrames(target: Target, random: Random): Iterable<Planned> {
  for (let size = 16; size <= 2 ** 16; size *= 2) {
    const options = size % 3 === 1 ? someOptions(target, 'decode', random) : target.space.base;
    for (const offset of size <= 4096 ? [-1, 0, 1] : [1]) {
      const input = new StreamBuilder(target, options).sized(size + offset, true);
      if (input.length)
        yield {
          role: 'decode',
          options,
          input,
          deliveries: networkCuts(input.length, layoutOf(target, options, input), random),
        };
    }
  }
}

const MOST_PARTS = 600;

/** Streams long enough for buffers to be compacted, wrapped round and reused. */
function* longStreams(target: Target, random: Random): Iterable<Planned> {
  const stock = target.space.format.wire ? [] : examples(target, random);
  for (const [bytes, longest] of [
    [300, 8],
    [1500, 40],
    [6000, 100],
    [20_000, 700],
    [140_000, 5000],
  ]) {
    const options = random.oneIn(2) && !stock.length ? someOptions(target, 'decode', random) : target.space.base;
    const framing = new StreamBuilder(target, options);
    const parts: Buffer[] = [];
    for (let size = 0; size < bytes && parts.length < MOST_PARTS; size += parts[parts.length - 1].length) {
      const frame = framing.frame(letters(random.below(longest), parts.length));
      const other = stock.length ? random.pick(stock) : framing.frame(letters(1, parts.length));
      parts.push(frame.length ? frame : other);
    }
    const input = framing.closed(Buffer.concat(parts));
    const all = [...networkCuts(input.length, layoutOf(target, options, input), random)];
    // The shorter streams have had every kind of cut.
    const deliveries =
      input.length > 10_000 ? all.filter((_, index) => index === 0 || all[index].ends.length > 4) : all;
    if (input.length) yield { role: 'decode', options, input, deliveries };
    // A longer stream of whole samples would be the same again.
    if (!target.modelled && parts.length === MOST_PARTS) return;
  }
}

const BOUNDED: Claim = { type: 'bounded' };

/** `count` small frames in one chunk: enough to overflow the stack of a decoder that calls itself for each. */
async function* burst(target: Target, count: number, random: Random): AsyncIterable<Planned> {
  const { base, format } = target.space;
  const framing = new StreamBuilder(target, base);
  const unit = format.wire ? framing.frame(letters(1)) : (examples(target, random)[0] ?? NO_BYTES);
  const plain = decodeCase(base, unit);
  const run = format.wire ? undefined : await inTime(() => target.judged.run(plain, undefined, 'quick'));
  const times = Math.ceil(count / Math.max(1, run?.events.length ?? 1));
  const input = framing.closed(
    repeat(unit, Math.min(times, Math.floor(2 ** (format.wire ? 21 : 20) / Math.max(1, unit.length)))),
  );
  // Without a model, frames in one chunk have nothing to be compared with, so they are only counted.
  const claim = target.modelled || target.executors.decode.place !== 'worker' ? undefined : BOUNDED;
  if (input.length)
    yield { role: 'decode', options: base, input, claim, deliveries: [{ ends: [input.length] }], essential: true };
}

/** The result must not depend on where the input is cut, and frames must not wait. */
export const segmentation: Check = plannedCheck((target) => {
  if (!target.roles.includes('decode')) return [];
  const { base, varies } = target.space;
  const { heavy = false } = target.space.format;

  const large: Plan[] = [
    { name: 'large-frames', inputs: (random) => largeFrames(target, random) },
    ...series('long-streams', 1, target, (random) => longStreams(target, random), target.effort),
    { name: 'burst', inputs: (random) => burst(target, target.executors.decode.interpreted ? 3000 : 30_000, random) },
  ];
  return [
    { name: 'single-cuts', core: Number.POSITIVE_INFINITY, inputs: () => singleCuts(target, coreSize(target, 1200)) },
    { name: 'short', inputs: () => short(target, [base], 1400) },
    { name: 'short-options', inputs: () => short(target, varies.length ? eachOption(target, 'decode') : [], 90) },
    { name: 'samples', inputs: (random) => sampleCuts(target, random) },
    {
      name: 'vector-inputs',
      inputs: (random) => cutEveryWay(target, vectorInputs(target), random, { essential: heavy }),
    },
    // Without a format, the generators only join and shorten the samples.
    ...series('streams', target.modelled ? 4 : 1, target, (random) =>
      cutEveryWay(
        target,
        generated(target, ['valid', 'valid', 'boundary', 'malformed'], target.modelled ? 140 : 24, random),
        random,
      ),
    ),
    ...(heavy ? [] : large),
    ...consumerPlans(target),
  ];
});
