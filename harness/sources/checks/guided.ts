import type { StreamCase } from '../../core/case.ts';
import { someCuts } from '../../core/cuts.ts';
import { inTime } from '../../core/deadline.ts';
import { Random } from '../../core/random.ts';
import { PACES } from '../../executors/profile.ts';
import type { Aim } from '../fuzz/aim.ts';
import { FrameMutator } from '../fuzz/frame-mutator.ts';
import { type CaseRunner, Fuzzer, type Round } from '../fuzz/fuzzer.ts';
import { StreamMutator } from '../fuzz/stream-mutator.ts';
import type { StreamSource, Unit } from '../source.ts';
import type { Planned, Target } from './check.ts';
import { series } from './check.ts';
import { plannedSource } from './planned-source.ts';
import { cutEveryWay } from './segmentation.ts';

/** The cases of one unit, and the inputs of one search for frames, for a subject that runs at full pace. */
const RUNS = 6000;
const FRAME_RUNS = 30_000;
/** How many of the inputs that reached new code are then cut in every way. */
const MOST_CUT = 40;

/** A search ends early once this share of its inputs has found no new branch. One for frames also after so many changes. */
const PATIENCE = 0.15;
const FRAME_PATIENCE = 0.06;
const MOST_CHANGES = 20;

/** One round that no clock ends. */
function countedRound(fuzzer: Fuzzer, round: Omit<Round, 'ms' | 'imports' | 'fatal'>): StreamSource {
  return fuzzer.source({ ...round, ms: Number.POSITIVE_INFINITY, imports: [], fatal: [] }) as StreamSource;
}

/** The different inputs that reached new code, the oldest first. */
function inputsFound({ milestones }: Fuzzer): StreamCase[] {
  const tests = milestones.filter((test): test is StreamCase => test.role === 'decode' && test.input.length <= 512);
  return [...new Map(tests.map((test) => [test.input.toString('latin1'), test])).values()];
}

export function guidedSource(target: Target, name: string, share: number, seed: number, aim?: Aim): StreamSource {
  const fuzzer = new Fuzzer(new StreamMutator(target, target.judged, true), target.judged, aim);
  const runs = Math.ceil((RUNS * Math.sqrt(share)) / Math.min(2, PACES[target.pace].cuts));
  const search = countedRound(fuzzer, { label: `${seed} ${name}`, runs, patience: RUNS * PATIENCE });
  const inputs = (random: Random): Iterable<Planned> =>
    cutEveryWay(target, inputsFound(fuzzer).slice(-MOST_CUT), random, { pairs: false });
  const cuts = plannedSource(target, { name, share, inputs }, seed);
  let searching = true;
  return {
    executed: (test) => searching && search.executed?.(test),
    async *groups() {
      yield* search.groups();
      searching = false;
      yield* cuts.groups();
    },
  };
}

/** Searches from the samples for inputs that the decoder accepts, and then cuts those that reached new code. */
export function frameSource(target: Target, name: string, share: number, seed: number, aim?: Aim): StreamSource {
  const { judged, space, pace } = target;
  const runs = Math.ceil((FRAME_RUNS * Math.sqrt(share)) / PACES[pace].inputs);
  return {
    async *groups() {
      const { specimens = [] } = (await inTime(() => judged.survey())) ?? {};
      if (!specimens.length) return;
      const mutator = new FrameMutator(specimens, space.base, new Random(seed, name));
      const runner: CaseRunner = {
        get cases() {
          return mutator.tried.size;
        },
        evaluate: (test: StreamCase) => judged.run(test, undefined, 'quick'),
      };
      const fuzzer = new Fuzzer(mutator, runner, aim);
      const round = { label: `${seed} ${name}`, runs, patience: runs * FRAME_PATIENCE, mostChanges: MOST_CHANGES };
      yield* countedRound(fuzzer, round).groups();
      const inputs = (random: Random): Planned[] =>
        inputsFound(fuzzer).map(({ role, options, input }) => ({
          role,
          options,
          input,
          deliveries: someCuts(input.length, random),
          essential: true,
        }));
      yield* plannedSource(target, { name, share, inputs }, seed).groups();
    },
  };
}

/** A short campaign of the fuzzer from the samples. It is counted, not timed, so its seed repeats it. */
export function guidedUnits(target: Target): Unit[] {
  if (!target.samples.length || !target.roles.includes('decode') || PACES[target.pace].costly) return [];
  return series('guided', 1, target, () => [], target.effort).map(({ name, share = 1 }) =>
    Object.assign((seed: number) => guidedSource(target, name, share, seed), { guided: true }),
  );
}
