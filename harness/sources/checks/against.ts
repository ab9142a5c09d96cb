import { someCuts } from '../../core/cuts.ts';
import type { LineRange } from '../../core/explanation.ts';
import type { Side } from '../../core/format.ts';
import type { Random } from '../../core/random.ts';
import { PACES } from '../../executors/profile.ts';
import { Aim } from '../fuzz/aim.ts';
import { heldToPeer } from '../held-to-peer.ts';
import type { StreamSource, Unit } from '../source.ts';
import { coreOf } from '../source.ts';
import type { Check, Plan, Planned, Target } from './check.ts';
import { coreSize, series } from './check.ts';
import { encodingOf, messageGrowths } from './growths.ts';
import { frameSource, guidedSource } from './guided.ts';
import { formerLengthsPlan } from './learning.ts';
import { comparedLimits } from './limits.ts';
import { namedSizeSource } from './named-sizes.ts';
import { plannedSource } from './planned-source.ts';
import { propertyPlans, stapleMessages } from './properties.ts';
import { sampleCuts, singleCuts } from './segmentation.ts';
import { sweepPlan } from './sweeps.ts';
import { optionsFor } from './vectors.ts';

/** Where a length of one byte runs out, signed or not. */
const BYTE_SIZES = [127, 128, 255, 256];

function* encodings(target: Target, random: Random): Iterable<Planned> {
  const longer = messageGrowths(target).flatMap(({ caseOf }) => BYTE_SIZES.flatMap((size) => caseOf(size) ?? []));
  let made = 0;
  for (const messages of target.messages?.lists(300, random) ?? []) {
    const test = encodingOf(target, messages);
    yield { ...test, deliveries: [{ ends: test.ends }], essential: made++ < 16 };
  }
  for (const test of longer) yield { ...test, deliveries: [{ ends: test.ends }], essential: true };
}

function* storedInputs(target: Target, random: Random): Iterable<Planned> {
  for (const vector of [...target.vectors, ...target.recorded]) {
    const options = vector.role === 'decode' ? optionsFor(target, vector) : undefined;
    if (options)
      yield {
        role: 'decode',
        options,
        input: vector.input,
        deliveries: someCuts(vector.input.length, random),
        essential: true,
      };
  }
}

/** The inputs that show most of what a decoder does, with few cuts: the other checks try those. */
export function behaviourPlans(target: Target): Plan[] {
  return [
    { name: 'samples', inputs: (random) => sampleCuts(target, random) },
    { name: 'stored', inputs: (random) => storedInputs(target, random) },
    ...(target.roles.includes('decode') ? [sweepPlan(target)] : []),
    ...(target.messages ? [{ name: 'encodings', inputs: (random: Random) => encodings(target, random) }] : []),
    ...propertyPlans(target),
  ];
}

/** The searches that go by what the subject's code does. Those with `changed` lines aim at them. */
export function behaviourSearches(target: Target, changed?: readonly LineRange[]): Unit[] {
  if (PACES[target.pace].costly || !target.roles.includes('decode')) return [];
  const aim = (): Aim | undefined => changed && new Aim(changed);
  // Where there is a format, `StreamMutator` knows its layout and its options.
  const bySamples = !target.modelled && target.samples.length > 0;
  const source = bySamples ? frameSource : guidedSource;
  return series('aimed', bySamples ? 1 : 2, target, () => [], target.effort).map(({ name, share = 1 }) =>
    Object.assign((seed: number) => source(target, name, share, seed, aim()), { guided: true }),
  );
}

/** The subject does what its other version did. */
export const against: Check = (target) => {
  if (!target.judged.peer) return [];
  const held = (source: StreamSource): StreamSource =>
    heldToPeer(source, 'version', target.executors.encode.reencode !== undefined);
  const firsts: Record<Side, Plan> = {
    decode: { name: 'single-cuts', inputs: () => singleCuts(target, coreSize(target, 200)) },
    encode: { name: 'first-messages', inputs: (random) => stapleMessages(target, random) },
  };
  return [
    ...target.roles.map((role) =>
      coreOf(
        (seed) => held(plannedSource(target, firsts[role], seed)),
        role === 'encode' ? coreSize(target, 60) : undefined,
      ),
    ),
    ...(target.sizes?.length ? [() => namedSizeSource(target, target.sizes ?? [])] : []),
    ...comparedLimits(target),
    ...[...behaviourPlans(target), ...(target.roles.includes('decode') ? [formerLengthsPlan(target)] : [])].map(
      (plan) =>
        Object.assign((seed: number) => held(plannedSource(target, { ...plan, fewCuts: true }, seed)), {
          label: plan.name,
        }),
    ),
    ...behaviourSearches(target, target.changed).map((unit) =>
      Object.assign((seed: number) => held(unit(seed)), { guided: true }),
    ),
  ];
};
