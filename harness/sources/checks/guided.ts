import type { StreamCase } from '../../core/case.ts';
import type { Options } from '../../core/format.ts';
import { PACES } from '../../executors/profile.ts';
import type { Aim } from '../fuzz/aim.ts';
import { Fuzzer } from '../fuzz/fuzzer.ts';
import { StreamMutator } from '../fuzz/stream-mutator.ts';
import type { StreamSource, Unit } from '../source.ts';
import type { Target } from './check.ts';
import { series } from './check.ts';
import { plannedSource } from './planned-source.ts';
import { cutEveryWay } from './segmentation.ts';

/** The cases of one unit, for a subject that runs at full pace. */
const RUNS = 20_000;
/** How many of the inputs that reached new code are then cut in every way. */
const MOST_CUT = 60;

export function guidedSource(target: Target, name: string, share: number, seed: number, aim?: Aim): StreamSource {
  const fuzzer = new Fuzzer(new StreamMutator(target, target.judged, false), target.judged, aim);
  const runs = Math.ceil((RUNS * share) / PACES[target.pace].cuts);
  const search = fuzzer.source({
    label: `${seed} ${name}`,
    runs,
    ms: Number.POSITIVE_INFINITY,
    imports: [],
    fatal: [],
  }) as StreamSource;
  const found = (): { options: Options; input: Buffer }[] => {
    const tests = fuzzer.milestones.filter(
      (test): test is StreamCase => test.role === 'decode' && test.input.length <= 512,
    );
    return [...new Map(tests.map((test) => [test.input.toString('latin1'), test])).values()].slice(-MOST_CUT);
  };
  const cuts = plannedSource(target, { name, share, inputs: (random) => cutEveryWay(target, found(), random) }, seed);
  return {
    ...search,
    batch: undefined,
    async *groups() {
      yield* search.groups();
      yield* cuts.groups();
    },
  };
}

/** A short campaign of the fuzzer from the samples. It is counted, not timed, so its seed repeats it. */
export function guidedUnits(target: Target): Unit[] {
  if (!target.samples.length || !target.roles.includes('decode') || PACES[target.pace].costly) return [];
  return series('guided', 1, target, () => []).map(({ name, share = 1 }) =>
    Object.assign((seed: number) => guidedSource(target, name, share, seed), { fresh: true }),
  );
}
