import { sum } from '../../core/group.ts';
import type { Finding, Result, SubjectResult } from '../../core/result.ts';
import type { Baseline } from '../../store/baseline-file.ts';
import { withFormerName } from '../baseline/renamed.ts';
import { errorOf } from '../early-end.ts';
import { shardMark } from '../shard/plan.ts';
import type { Observed } from '../verdict.ts';
import { conclude } from '../verdict.ts';
import type { Assignment } from './assignment.ts';
import { schedule } from './schedule.ts';
import type { SubjectRun } from './subject-run.ts';

export interface Progress {
  update(state: { done: number; total: number; cases: number; current: string }): void;
  subjectDone(subject: SubjectResult, findings: number): void;
  /** The result so far, to be left behind if the process is killed. */
  checkpoint(result: Result): void;
}

/** What one command has the supervisor do. */
export interface Job {
  runs: readonly SubjectRun[];
  /** How many sessions may be busy at once. */
  sessions: number;
  checks: string[];
  /** What the shards of this command must agree on, besides their subjects and files. */
  terms: Record<string, string>;
  /** The parts of the result that only this command has. */
  more?(): Partial<Observed>;
  /** Told of each finding at once, with the result so far. */
  onFinding?(finding: Finding, result: Result): void;
}

/** Takes every subject through its run. What was finished is in the result even if it is stopped or meets a problem. */
export async function supervise(
  job: Job,
  assignments: readonly Assignment[],
  baseline: Baseline,
  progress: Progress,
): Promise<Result> {
  const { runs, checks, terms } = job;
  const [{ settings, pool }] = assignments;
  const startedAt = new Date().toISOString();
  const mark = shardMark(settings, assignments, baseline, terms);
  const names = runs.map(({ info }) => info.name);
  const resultSoFar = (complete: boolean, error?: string): Result => {
    const { drift = [], ...more } = job.more?.() ?? {};
    return conclude({
      startedAt,
      error,
      complete,
      seed: settings.seed,
      checks,
      limits: settings.limits,
      subjects: runs.flatMap((run) =>
        run.part ? withFormerName(run.result(), run.findings.all, baseline, names) : [],
      ),
      shard: mark(runs.flatMap(({ part }) => part ?? [])),
      findings: runs.flatMap((run) => run.findings.all),
      assessed: baseline.assessed,
      drift: [...runs.flatMap((run) => run.findings.drift), ...drift],
      ...more,
    });
  };
  for (const { findings } of runs)
    findings.onFinding = job.onFinding && ((finding) => job.onFinding?.(finding, resultSoFar(false)));

  const done = (): number => runs.filter(({ stage }) => stage === 'done').length;
  let error: string | undefined;
  try {
    await schedule(runs, job.sessions, (run) => {
      if (run.stage === 'done' && run.part) {
        progress.subjectDone(run.result(), run.findings.all.length);
        progress.checkpoint(resultSoFar(false));
      }
      progress.update({
        done: done(),
        total: runs.length,
        cases: sum(runs, ({ cases }) => cases),
        current: run.info.name,
      });
    });
  } catch (thrown) {
    pool.stop();
    error = errorOf(thrown);
  }
  return resultSoFar(done() === runs.length, error);
}
