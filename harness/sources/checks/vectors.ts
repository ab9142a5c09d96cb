import type { Delivery, StreamCase } from '../../core/case.ts';
import { cutAt, someCuts, uniform } from '../../core/cuts.ts';
import { prepare, sameResult } from '../../core/expectation.ts';
import type { Format, Options, Traits } from '../../core/format.ts';
import { toFrame } from '../../core/frame.ts';
import { modelOf } from '../../core/model.ts';
import { complete, defaultTraits, parseOptions, parseTraits, sensible } from '../../core/options.ts';
import { at, Problem } from '../../core/problem.ts';
import type { Random } from '../../core/random.ts';
import type { Vector } from '../../core/vector.ts';
import type { Sample } from '../../samples/sample.ts';
import type { Check, Plan, Planned, Target } from './check.ts';
import { plannedCheck } from './planned-source.ts';

/** A vector's options and traits, checked against its format. */
export function termsOf(format: Format, vector: Vector): { options: Options; traits: Traits } {
  return at(`${vector.file}: vector "${vector.id}"`, () => {
    const options = at('options', () => parseOptions(format, vector.options));
    at('options', () => complete(format, options));
    return { options, traits: { ...defaultTraits(format), ...at('traits', () => parseTraits(format, vector.traits)) } };
  });
}

/** The vector's options as the subject takes them, or nothing if it cannot. */
export function optionsFor(target: Target, vector: Vector): Options | undefined {
  const { space, roles } = target;
  const options = roles.some((side) => side === vector.role)
    ? space.express(termsOf(space.format, vector).options, vector.role)
    : undefined;
  // A subject that varies its options may refuse to be made with ones that make no sense in its dialect.
  return options && (space.varies.length === 0 || sensible(space.format, options)) ? options : undefined;
}

/** A vector binds a subject of another dialect wherever the dialects make no difference to it. */
function binds(target: Target, vector: Vector, options: Options): boolean {
  const { format } = target.space;
  const under = (traits: Traits): ReturnType<typeof prepare> =>
    prepare(modelOf(format, { ...vector, options }, traits), {
      joined: false,
      stops: target.traits.afterError === 'stop',
    });
  return sameResult(under(target.traits), under(termsOf(format, vector).traits));
}

function groupOf(target: Target, vector: Vector): Planned | 'unsupported' {
  const options = optionsFor(target, vector);
  if (!options || vector.role === 'buffer' || vector.reencoded || vector.messages || !binds(target, vector, options))
    return 'unsupported';
  const { role, input, ends, id, expect, replies } = vector;
  const deliveries: Delivery[] = [{ ends }];
  if (role === 'decode' && input.length > 1 && input.length <= 256) deliveries.push(uniform(input.length, 1));
  return { role, options, input, claim: { type: 'vector', id, expect, replies }, deliveries, essential: true };
}

/** The cuts under which a recorded input is replayed. */
export function replayCuts({
  role,
  input,
  ends,
  fixedCuts,
}: Pick<Vector, 'role' | 'input' | 'ends' | 'fixedCuts'>): Delivery[] {
  const { length } = input;
  if (role !== 'decode' || fixedCuts || length < 2) return [{ ends }];
  const places = new Set([length >> 1, 1, 2, 3, 5, length - 3, length - 2, length - 1]);
  return [
    { ends },
    ...[...places].filter((place) => place > 0 && place < length).map((place) => cutAt(length, [place])),
    ...[1, 2, 3, 7].map((size) => uniform(length, size * Math.ceil(length / 256))),
  ];
}

/** A recorded vector as a case, if the subject still takes its options. */
export function recordedCase(target: Target, vector: Vector): StreamCase | undefined {
  const { role, input, ends, id, expect, replies, messages, reencoded } = vector;
  if (reencoded && !target.executors.encode.reencode) return undefined;
  const options = messages ? target.messages && target.space.base : optionsFor(target, vector);
  return options && role !== 'buffer'
    ? { role, options, input, ends, messages, reencoded, claim: { type: 'recording', id, expect, replies } }
    : undefined;
}

function replayOf(target: Target, vector: Vector): Planned {
  const test = recordedCase(target, vector);
  if (!test)
    throw new Problem(
      `${vector.file}: the subject no longer takes the role or the options of "${vector.id}". Record it again.`,
    );
  return { ...test, deliveries: replayCuts(vector), essential: true, thorough: true };
}

/** A sample that says what its frames are. */
function withFrames({ space }: Target, { place, input, frames = [] }: Sample, random: Random): Planned {
  const expect = frames.map((frame) => ({ frame: toFrame(frame) }));
  return {
    role: 'decode',
    options: space.base,
    input,
    claim: { type: 'sample', id: place, expect },
    deliveries: someCuts(input.length, random),
    essential: true,
  };
}

/** Results that were written down without running any implementation. */
export const vectors: Check = plannedCheck((target) => {
  const ours = target.vectors.filter((vector) => target.roles.some((side) => side === vector.role));
  const units: Plan[] = [];
  const core = Number.POSITIVE_INFINITY;
  for (let from = 0; from < ours.length; from += 500) {
    const batch = ours.slice(from, from + 500);
    units.push({
      name: `vectors-${from}`,
      core,
      scored: true,
      inputs: () => batch.map((vector) => groupOf(target, vector)),
    });
  }
  const replays = (): Planned[] => target.recorded.map((vector) => replayOf(target, vector));
  const uncut = (planned: Planned): Planned => ({ ...planned, deliveries: [...planned.deliveries].slice(0, 1) });
  if (target.recorded.length)
    units.push(
      { name: 'recording', core, inputs: () => replays().map(uncut) },
      { name: 'recording-cuts', inputs: replays },
    );
  const framed = target.examples.filter(({ frames }) => frames);
  if (framed.length)
    units.push({
      name: 'sample-frames',
      core,
      inputs: (random) => framed.map((sample) => withFrames(target, sample, random)),
    });
  return units;
});
