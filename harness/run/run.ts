import { existsSync } from 'node:fs';
import type { Result } from '../core/result.ts';
import type { Baseline } from '../store/baseline-file.ts';
import { NO_BASELINE, readBaseline } from '../store/baseline-file.ts';
import { orphans } from './baseline/known.ts';
import type { WorkerPool } from './pool/worker-pool.ts';
import { refuseUnclaimed } from './recording/unclaimed.ts';
import { regressionsFor } from './replay/regressions.ts';
import type { Settings } from './settings/settings.ts';
import { fallsTo } from './shard/plan.ts';
import { assignmentsFor, isSkipped, vectorsIn } from './supervisor/assignment.ts';
import { CheckRun } from './supervisor/check-run.ts';
import { Exchange } from './supervisor/interop.ts';
import type { Progress } from './supervisor/supervise.ts';
import { supervise } from './supervisor/supervise.ts';
import type { Observed } from './verdict.ts';
import type { SubjectInfo } from './worker/protocol.ts';

export function baselineOf({ baseline, baselineNamed }: Settings): Baseline {
  return baselineNamed || existsSync(baseline) ? readBaseline(baseline) : NO_BASELINE;
}

/** Whether these are all the subjects that there are. A process that cannot start may have had more subjects. */
export function allPresent(subjects: readonly SubjectInfo[], { everySubject }: Settings): boolean {
  return everySubject && subjects.every(({ absent }) => absent === undefined);
}

/** Runs the checks on every subject. */
export async function runChecks(
  subjects: readonly SubjectInfo[],
  baseline: Baseline,
  settings: Settings,
  pool: WorkerPool,
  progress: Progress,
): Promise<Result> {
  const { checks, shard, jobs, effort } = settings;
  const regressions = regressionsFor(subjects, settings);
  const assignments = (await assignmentsFor(subjects, baseline, settings, pool)).map((each) =>
    each.base?.unchanged ? { ...each, base: { notes: each.base.notes, unchanged: true } } : each,
  );
  const running = assignments.filter((each) => !isSkipped(each)).map(({ subject }) => subject);
  refuseUnclaimed(assignments, settings.everySubject);
  const exchange = new Exchange(checks.includes('properties') ? running : []);
  const runs = assignments.map(
    (each, index) => new CheckRun(each, exchange, regressions[index], shard && ((unit) => fallsTo(shard, index, unit))),
  );

  const names = subjects.map(({ name }) => name);
  const drift = allPresent(subjects, settings) && (shard?.index ?? 1) === 1 ? orphans(baseline, names) : [];
  const vectors = checks.includes('vectors')
    ? vectorsIn(assignments).map(({ id, format, reason, origin }) => ({ id, format, reason, origin }))
    : undefined;
  const more = (): Partial<Observed> => ({ drift, vectors, interop: runs.flatMap((run) => run.interop.pairings) });
  const job = { runs, sessions: jobs, checks, terms: { effort: String(effort) }, more };
  return supervise(job, assignments, baseline, progress);
}
