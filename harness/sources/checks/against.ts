import { NO_BYTES } from '../../core/bytes.ts';
import type { StreamCase } from '../../core/case.ts';
import { someCuts } from '../../core/cuts.ts';
import { ANY_RESULT } from '../../core/expectation.ts';
import type { Random } from '../../core/random.ts';
import { PACES } from '../../subjects/profile.ts';
import { Aim } from '../fuzz/aim.ts';
import type { StreamSource } from '../source.ts';
import type { Check, Plan, Planned, Target } from './check.ts';
import { series } from './check.ts';
import { guidedSource } from './guided.ts';
import { plannedSource } from './planned-source.ts';
import { propertyPlans } from './properties.ts';
import { sampleCuts } from './segmentation.ts';
import { sweepPlan } from './sweeps.ts';
import { optionsFor } from './vectors.ts';

/** The cases of a source, each held to what the other version makes of the same chunks. */
export function asChanges(source: StreamSource): StreamSource {
  const originals = new WeakMap<StreamCase, StreamCase>();
  return {
    batch: source.batch,
    executed: source.executed && ((test) => source.executed?.(originals.get(test) ?? test)),
    async *groups() {
      for await (const group of source.groups()) {
        if (group === 'flush') {
          yield group;
          continue;
        }
        for (const original of group.cases(ANY_RESULT)) {
          // Where a format has many right encodings, another one is no change.
          if (original.audit || original.twin || (original.role === 'encode' && !original.messages)) continue;
          const messages = original.role === 'encode' ? original.messages : undefined;
          const test: StreamCase = { ...original, messages, pinned: undefined, against: true };
          originals.set(test, original);
          yield {
            test,
            alone: group.alone,
            cases() {
              // The other version has just run, and its branches guide the search too.
              source.executed?.(original);
              return [test];
            },
            judged: (_test, fault, transcript) => group.judged?.(original, fault, transcript) ?? true,
          };
        }
      }
    },
  };
}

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

/** The subject does what its other version did. */
export const against: Check = (target) => {
  if (!target.judged.base || !target.roles.includes('decode')) return [];
  const plans = [
    ...behaviourPlans(target),
    { name: 'encodings', inputs: (random: Random) => encodings(target, random) },
  ];
  const guided = PACES[target.pace].costly ? [] : series('aimed', 2, target, () => []);
  return [
    ...plans.map((plan) => (seed: number) => asChanges(plannedSource(target, plan, seed))),
    ...guided.map(({ name, share = 1 }) =>
      Object.assign((seed: number) => asChanges(guidedSource(target, name, share, seed, new Aim(target.changed))), {
        fresh: true,
      }),
    ),
  ];
};
