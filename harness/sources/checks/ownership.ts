import { join, repeat } from '../../core/bytes.ts';
import { type Delivery, fromChunks } from '../../core/case.ts';
import type { Claim } from '../../core/claim.ts';
import { cutAt, networkCuts, someCuts, uniform } from '../../core/cuts.ts';
import { draw } from '../../core/draw.ts';
import type { Options } from '../../core/format.ts';
import { resolveOptions } from '../../core/options.ts';
import type { Random } from '../../core/random.ts';
import { letters } from '../../formats/framing/streams.ts';
import { StreamBuilder } from '../../formats/stream-builder.ts';
import type { Check, Planned, Target } from './check.ts';
import { coreSize, type Plan, series } from './check.ts';
import { generated, someOptions } from './inputs.ts';
import { limitUnits } from './limits.ts';
import { plannedCheck } from './planned-source.ts';
import { optionsFor } from './vectors.ts';

const RELEASES: Claim = { type: 'releases' };

type Input = { options: Options; input: Buffer };

/** The input with each ending, and with each use of its buffers that the subject allows the caller. */
function* audited(target: Target, test: Omit<Planned, 'deliveries'>, cuts: readonly Delivery[]): Iterable<Planned> {
  const under = (...ways: Partial<Delivery>[]): Delivery[] =>
    cuts.flatMap((delivery) => ways.map((way) => ({ ...delivery, ...way })));
  yield { ...test, claim: RELEASES, deliveries: under({ ending: 'close' }, { ending: 'abort' }) };
  if (target.traits.inputBuffer === 'reusable') yield { ...test, deliveries: under({ buffers: 'reused' }) };
  if (target.traits.inputBuffer === 'extendable' && test.role === 'decode')
    yield { ...test, deliveries: under({ buffers: 'extended' }) };
}

/** Every way out: the input ends, or is given up, at each offset. Some of those are after an error, or in a discard. */
function* everyWayOut(target: Target, inputs: Iterable<Input>, random: Random): Iterable<Planned> {
  for (const { options, input } of inputs) {
    const { length } = input;
    const stops =
      length <= 40
        ? uniform(length, 1).ends
        : cutAt(
            length,
            Array.from({ length: 4 }, () => random.below(length)),
          ).ends;
    for (const stop of length ? stops : [0]) {
      const cuts =
        stop < length
          ? [cutAt(stop, []), cutAt(stop, [random.below(stop)])]
          : [...someCuts(stop, random), { ...cutAt(stop, []), view: true }];
      yield* audited(target, { role: 'decode', options, input: input.subarray(0, stop) }, cuts);
    }
  }
}

function* knownInputs(target: Target): Iterable<Input> {
  const { base, format } = target.space;
  for (const input of [...(format.probes?.(resolveOptions(format, base)) ?? []), ...target.samples])
    yield { options: base, input };
  for (const vector of target.vectors) {
    const options = vector.role === 'decode' && vector.input.length <= 4096 ? optionsFor(target, vector) : undefined;
    if (options) yield { options, input: vector.input };
  }
}

function* firstInputs(target: Target, random: Random): Iterable<Input> {
  yield* knownInputs(target);
  yield* generated(target, ['valid'], 6, random);
}

/** Whole frames, to be repeated: of letters where the format can frame them, and otherwise its plainest stream. */
function finishedFrames(target: Target, options: Options, size: number): Buffer {
  const { format } = target.space;
  if (!format.wire) return format.probes?.(resolveOptions(format, options))[0] ?? Buffer.alloc(0);
  const { maxLength = size } = options as { maxLength?: number };
  const framing = new StreamBuilder(target, options);
  const overhead = Math.max(0, framing.frame(letters(1)).length - 1);
  return join(
    ...[0, 7].map((phase) => framing.frame(letters(Math.max(1, Math.min(size, maxLength - overhead)), phase))),
  );
}

/** Enough frames for a decoder to compact, wrap round or recycle the memory behind those that it has emitted. */
function* longStreams(target: Target, random: Random): Iterable<Planned> {
  const options = target.space.base;
  for (const [size, times] of [
    [5, 40],
    [60, 50],
    [200, 200],
  ]) {
    const unit = finishedFrames(target, options, size);
    const input = repeat(unit, Math.min(times, Math.ceil(2 ** 17 / Math.max(1, unit.length))));
    if (input.length)
      yield* audited(target, { role: 'decode', options, input, essential: true }, [
        ...networkCuts(input.length, [], random),
      ]);
  }
}

function* soaks(target: Target): Iterable<Planned> {
  const { base } = target.space;
  const soak = (options: Options, chunks: Buffer[]): Planned => {
    const { input, ends } = fromChunks(chunks.filter((chunk) => chunk.length > 0));
    return {
      role: 'decode',
      options,
      input,
      claim: { type: 'bounded' },
      deliveries: [{ ends, ending: 'endless' }],
      essential: true,
    };
  };
  const unit = finishedFrames(target, base, 60);
  const frames = repeat(unit, Math.ceil(65_536 / Math.max(1, unit.length)));
  // Each chunk ends inside a frame, so that the decoder always has something to hold on to.
  if (frames.length) yield soak(base, [frames.subarray(0, 1), join(frames.subarray(1), frames.subarray(0, 1))]);

  const past = target.space.pastLimit();
  if (past && Number(past.options.maxLength) <= 2 ** 22) yield soak(past.options, [past.start, repeat('a', 65_536)]);
}

function* messageLists(target: Target, random: Random): Iterable<Planned> {
  const { format } = target.space;
  for (let round = 0; round < 20 && format.encoding; round++) {
    const options = someOptions(target, 'encode', random);
    for (const messages of draw(format.encoding.generate(resolveOptions(format, options)), 6, random)) {
      const { input, ends } = fromChunks(messages);
      yield* audited(target, { role: 'encode', options, input }, [{ ends }, { ends, flush: 1 + random.below(2) }]);
    }
  }
}

/** A connection is closed, and another reset, at each offset of a plain stream. */
function* brokenConnections(target: Target, random: Random): Iterable<Planned> {
  const [plain] = firstInputs(target, random);
  for (let stop = 1; plain && stop <= Math.min(plain.input.length, 12); stop++) {
    const input = plain.input.subarray(0, stop);
    for (const ending of ['close', 'abort'] as const)
      yield {
        role: 'decode',
        options: plain.options,
        input,
        claim: RELEASES,
        deliveries: [{ ends: [stop], ending }],
        essential: true,
      };
  }
}

const exits: Check = plannedCheck((target) => {
  // A server's buffers cannot be seen, only what one connection leaves behind for the next.
  if (target.server?.transport === 'udp') return [];
  if (target.server) {
    return [
      {
        name: 'broken-connections',
        core: Number.POSITIVE_INFINITY,
        inputs: (random) => brokenConnections(target, random),
      },
      { name: 'known-exits', inputs: (random) => everyWayOut(target, knownInputs(target), random) },
    ];
  }
  const core = coreSize(target, 120);
  const decoder: Plan[] = [
    { name: 'first-exits', core, inputs: (random) => everyWayOut(target, firstInputs(target, random), random) },
    { name: 'known-exits', inputs: (random) => everyWayOut(target, knownInputs(target), random) },
    ...series('exits', 1, target, (random) =>
      everyWayOut(
        target,
        generated(target, ['valid', 'boundary', 'malformed'], target.modelled ? 120 : 36, random),
        random,
      ),
    ),
    { name: 'held-frames', inputs: (random) => (target.space.format.heavy ? [] : longStreams(target, random)) },
    // A soak is one long case, so it cannot be thinned, only left out.
    { name: 'soak', inputs: () => (target.effort < 0.2 || target.space.format.heavy ? [] : soaks(target)) },
  ];
  const lists: Plan['inputs'] = (random) => messageLists(target, random);
  const encoder = [{ name: 'first-message-exits', core, inputs: lists }, ...series('message-exits', 1, target, lists)];
  return [...(target.roles.includes('decode') ? decoder : []), ...(target.roles.includes('encode') ? encoder : [])];
});

/** Buffers are released exactly once, frames stay as they were emitted, input stays as it was, and memory is bounded. */
export const ownership: Check = (target) => [...exits(target), ...limitUnits(target)];
