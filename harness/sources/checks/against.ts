import { NO_BYTES } from '../../core/bytes.ts';
import type { StreamCase } from '../../core/case.ts';
import { someCuts } from '../../core/cuts.ts';
import { ANY_RESULT } from '../../core/expectation.ts';
import type { LineRange } from '../../core/explanation.ts';
import { Random } from '../../core/random.ts';
import { PACES } from '../../executors/profile.ts';
import { Aim } from '../fuzz/aim.ts';
import { frameSearch } from '../fuzz/frame-search.ts';
import type { StreamSource, Unit } from '../source.ts';
import type { Check, Plan, Planned, Target } from './check.ts';
import { series } from './check.ts';
import { guidedSource } from './guided.ts';
import { plannedSource } from './planned-source.ts';
import { propertyPlans } from './properties.ts';
import { sampleCuts } from './segmentation.ts';
import { sweepPlan } from './sweeps.ts';
import { optionsFor } from './vectors.ts';

/** The inputs of one search for frames, for a subject that runs at full pace. */
const FRAME_RUNS = 30_000;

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

/** The searches that go by what the subject's code does. Those with `changed` lines aim at them. */
export function behaviourSearches(target: Target, changed?: readonly LineRange[]): Unit[] {
  if (PACES[target.pace].costly || !target.roles.includes('decode')) return [];
  const aim = (): Aim | undefined => changed && new Aim(changed);
  const runs = FRAME_RUNS / PACES[target.pace].inputs;
  // Where there is a format, the fuzzer knows its layout and its options.
  const bySamples = !target.modelled && target.samples.length > 0;
  return series('aimed', bySamples ? 1 : 2, target, () => []).map(({ name, share = 1 }) =>
    Object.assign(
      (seed: number) =>
        bySamples
          ? frameSearch(target, runs * share, new Random(seed, name), aim())
          : guidedSource(target, name, share, seed, aim()),
      { fresh: true },
    ),
  );
}

/** The subject does what its other version did. */
export const against: Check = (target) => {
  if (!target.judged.base || !target.roles.includes('decode')) return [];
  const plans = [
    ...behaviourPlans(target),
    { name: 'encodings', inputs: (random: Random) => encodings(target, random) },
  ];
  return [
    ...plans.map((plan) => (seed: number) => asChanges(plannedSource(target, plan, seed))),
    ...behaviourSearches(target, target.changed).map((unit) =>
      Object.assign((seed: number) => asChanges(unit(seed)), { fresh: true }),
    ),
  ];
};
