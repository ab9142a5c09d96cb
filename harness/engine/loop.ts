import type { Case, Delivery } from '../core/case.ts';
import { type Expectation, mayBeRefused } from '../core/expectation.ts';
import { Random } from '../core/random.ts';
import type { Curve } from '../core/result.ts';
import { judge } from '../oracles/judge.ts';
import type { Unit } from '../sources/checks/check.ts';
import type { Trial } from '../subjects/executor.ts';
import { PACES } from '../subjects/profile.ts';
import { turn } from '../subjects/wait.ts';
import type { Failure, StreamRunner } from './runner.ts';
import { Shortlist } from './shortlist.ts';

export interface Searched {
  /** The smallest failure of each look, for the shrinker. */
  failures: Failure[];
  /** Vectors that the subject's options or dialect rule out. */
  unsupported: number;
  curves?: Curve[];
}

const FAILURES_AN_INPUT = 6;

/** An input on its way through a unit. */
interface Input {
  expected: Expectation;
  /** How many more of its deliveries may fail before other cuts are skipped. */
  tolerance: number;
  /** Its plainest delivery failed, so no other can tell anything new. */
  hopeless: boolean;
}

interface Pending extends Trial {
  expected: Expectation;
  input: Input;
  plainest: boolean;
}

/** Runs one unit of a check. `onFailure` hears of failures at once, for when the process may not live to return. */
export async function search(
  runner: StreamRunner,
  unit: Unit,
  { seed, effort }: { seed: number; effort: number },
  onFailure?: (failure: Failure) => void,
): Promise<Searched> {
  const pace = PACES[runner.profile.pace];
  const thinning = new Random(seed, unit.name, 'thinning');
  const shortlist = new Shortlist();
  let batch: Pending[] = [];
  let unsupported = 0;
  let failures = 0;
  let yielded = runner.cases;

  const flush = async (): Promise<void> => {
    const trials = batch;
    batch = [];
    const transcripts = trials.length ? await runner.runAll(trials) : [];
    for (let index = 0; index < trials.length; index++) {
      const { test, expected, input, plainest } = trials[index];
      const fault = judge(expected, transcripts[index], test.ends);
      if (!fault || input.hopeless || (input.tolerance <= 0 && !isApartFromCuts(test))) continue;
      input.hopeless = plainest && !test.audit;
      input.tolerance--;
      failures++;
      const failure = await loosened(runner, runner.failure(test, expected, fault));
      shortlist.add(failure);
      onFailure?.(failure);
    }
    // The subject's timers, and the garbage that they hold, need the event loop now and then.
    if (runner.cases - yielded < 512) return;
    yielded = runner.cases;
    await turn();
  };

  for (const group of unit.groups(new Random(seed, unit.name))) {
    if (group === 'unsupported') {
      unsupported++;
      continue;
    }
    const { role, options, pinned } = group;
    const executor = runner.executors[role];
    if (!pinned && failures >= (executor.timing.idles ? pace.failures : Math.min(20, pace.failures))) break;
    if (!group.essential && thinning.below(10_000 * pace.inputs) >= 10_000 * (unit.share ?? Math.min(1, effort)))
      continue;
    if (batch.length && batch[0].test.role !== role) await flush();
    const uncuttable = role === 'decode' && executor.style === 'one-shot';
    const most = pace.cuts > 4 ? 1 : executor.batch;
    let input: Input | undefined;
    let odds: number = pace.cuts;
    for (const delivery of group.deliveries) {
      const { ends, view, twin, flush: flushes, audit } = delivery;
      if (runner.subject.executor && (twin || audit === 'soak' || audit === 'reuse')) continue;
      if (audit === 'soak' && (pace.cuts > 4 || uncuttable)) continue;
      if (input && input.tolerance <= 0 && !isApartFromCuts(delivery)) continue;
      if (
        input &&
        (ends.length > pace.chunks ||
          (uncuttable && ends.length !== 1) ||
          (!thinning.oneIn(odds) && !(group.essential && isRare(delivery))))
      )
        continue;
      const test: Case = { role, options, input: group.input, ends, view, twin, flush: flushes, audit, pinned };
      const plainest = !input;
      if (!input) {
        const expected = runner.subject.modelled ? runner.modelled(test) : await runner.expect(test);
        if (expected.steps.length > pace.frames && !pinned) break;
        if (mayBeRefused(expected)) odds *= 16;
        input = { expected, tolerance: FAILURES_AN_INPUT, hopeless: false };
      }
      // Over UDP the cuts decide what the messages are.
      const expected = executor.style === 'udp' ? runner.modelled(test) : input.expected;
      batch.push({ test, expected, input, plainest });
      if (batch.length >= most || group.input.length > 4096) await flush();
      if (input.hopeless) break;
    }
  }
  await flush();
  return { failures: shortlist.best(), unsupported };
}

/** A fault that most cuts show must not crowd out one that needs a view or an empty chunk. */
function isApartFromCuts({ ends }: Delivery): boolean {
  return ends.length === 1 || (ends.length === 2 && (ends[0] === 0 || ends[0] === ends[1]));
}

/** There are so few of these for an input that thinning would leave none. */
function isRare({ ends, view, flush }: Delivery): boolean {
  return flush === 1 || (view === true && ends.length === 1) || (ends.length === 3 && ends[0] === ends[1]);
}

/** Where the model condemns a vector's case too, the case is free of the vector, and its bytes can shrink. */
async function loosened(runner: StreamRunner, failure: Failure): Promise<Failure> {
  const vector = failure.test.pinned?.id;
  if (vector === undefined) return failure;
  const test = { ...failure.test, pinned: undefined };
  const { expected, fault } = await runner.examine(test, 'quick');
  return { ...(fault?.kind === failure.fault.kind ? runner.failure(test, expected, fault) : failure), vector };
}
