import { NO_BYTES } from '../../core/bytes.ts';
import { someCuts } from '../../core/cuts.ts';
import type { LineRange } from '../../core/explanation.ts';
import type { Random } from '../../core/random.ts';
import { PACES } from '../../executors/profile.ts';
import { Aim } from '../fuzz/aim.ts';
import { heldToPeer } from '../held-to-peer.ts';
import type { Unit } from '../source.ts';
import { coreOf } from '../source.ts';
import type { Check, Plan, Planned, Target } from './check.ts';
import { coreSize, series } from './check.ts';
import { frameSource, guidedSource } from './guided.ts';
import { plannedSource } from './planned-source.ts';
import { propertyPlans } from './properties.ts';
import { sampleCuts, singleCuts } from './segmentation.ts';
import { sweepPlan } from './sweeps.ts';
import { optionsFor } from './vectors.ts';

function* encodings({ messages: supply, space }: Target, random: Random): Iterable<Planned> {
  for (const messages of supply?.lists(300, random) ?? [])
    yield {
      role: 'encode',
      options: space.base,
      input: NO_BYTES,
      messages,
      deliveries: [{ ends: messages.map(() => 0) }],
    };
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
    sweepPlan(target),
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
  return series('aimed', bySamples ? 1 : 2, target, () => []).map(({ name, share = 1 }) =>
    Object.assign((seed: number) => source(target, name, share, seed, aim()), { fresh: true }),
  );
}

/** The subject does what its other version did. */
export const against: Check = (target) => {
  if (!target.judged.peer || !target.roles.includes('decode')) return [];
  const plans = [
    ...behaviourPlans(target),
    { name: 'encodings', inputs: (random: Random) => encodings(target, random) },
  ];
  const first: Plan = { name: 'single-cuts', inputs: () => singleCuts(target, coreSize(target, 200)) };
  return [
    coreOf((seed) => heldToPeer(plannedSource(target, first, seed))),
    ...plans.map((plan) => (seed: number) => heldToPeer(plannedSource(target, plan, seed))),
    ...behaviourSearches(target, target.changed).map((unit) =>
      Object.assign((seed: number) => heldToPeer(unit(seed)), { fresh: true }),
    ),
  ];
};
