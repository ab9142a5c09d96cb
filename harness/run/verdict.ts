import { availableParallelism, cpus } from 'node:os';
import { count } from '../core/difference.ts';
import { VERSION } from '../core/package.ts';
import type { Result, SubjectResult, Verdict } from '../core/result.ts';

export type Observed = Pick<
  Result,
  'startedAt' | 'seed' | 'checks' | 'limits' | 'subjects' | 'findings' | 'drift' | 'error' | 'complete'
> &
  Partial<
    Pick<Result, 'interop' | 'bench' | 'shard' | 'machine' | 'vectors' | 'assessed' | 'compared' | 'disagreements'>
  >;

const NO_CASE_RAN = 'no case ran: the selected checks have nothing that suits these subjects';

/** The checks of a subject whose cores did not finish. */
export function unfinishedCores({ checks }: SubjectResult): string[] {
  return Object.keys(checks).filter((check) => checks[check].incomplete);
}

/** Whether the run came to its end without a case or a finding, and so proves nothing. */
export function ranNoCase({ complete, subjects, findings, shard }: Observed): boolean {
  // A shard may rightly have nothing to do. The rule applies to the merged result.
  if (
    !complete ||
    shard ||
    findings.length ||
    subjects.some((each) => each.hollow || each.unchanged || unfinishedCores(each).length)
  )
    return false;
  return !subjects.some(({ checks }) => Object.values(checks).some(({ cases }) => cases > 0));
}

/** Names the first subject of which the run showed nothing, with the cause. One that is absent has said so itself. */
function nothingShown({ complete, subjects, findings, shard }: Observed): string | undefined {
  const untested = ({ name, format, checks, unchanged }: SubjectResult): boolean =>
    complete &&
    !unchanged &&
    !shard &&
    format !== 'unknown' &&
    Object.values(checks).every(({ status }) => status === 'unsupported') &&
    !findings.some(({ subject }) => subject === name);
  const reasons = subjects.flatMap((subject) => {
    const reason =
      subject.hollow ??
      (untested(subject)
        ? 'no case ran, since the selected checks have nothing that suits it. Select more checks, or leave it out.'
        : undefined);
    return reason ? `subject "${subject.name}": ${reason}` : [];
  });
  return reasons.length > 1
    ? `${reasons[0]} The run showed nothing of ${count(reasons.length - 1, 'other subject')} either.`
    : reasons[0];
}

/** The one place where a run is found to pass or fail. */
export function conclude(observed: Observed): Result {
  const error =
    observed.error ?? (ranNoCase(observed) ? NO_CASE_RAN : observed.bench ? undefined : nothingShown(observed));
  const seen = [...observed.findings, ...(observed.disagreements ?? [])];
  const unexpected = observed.drift.length > 0 || seen.some(({ known }) => known === undefined);
  const untested = !unexpected && observed.subjects.some((subject) => unfinishedCores(subject).length > 0);
  const verdict: Verdict =
    error !== undefined ? 'error' : !observed.complete || untested ? 'incomplete' : unexpected ? 'fail' : 'pass';
  const { complete, startedAt, seed, checks, limits, subjects, findings, drift, interop = [] } = observed;
  const machine = observed.machine ?? {
    node: process.version,
    platform: `${process.platform}-${process.arch}`,
    cpu: cpus()[0]?.model.trim() ?? 'unknown',
    cores: availableParallelism(),
  };
  return {
    schemaVersion: 1,
    verdict,
    complete,
    error,
    framecheck: VERSION,
    startedAt,
    machine,
    seed,
    checks,
    limits,
    subjects,
    findings,
    drift,
    interop,
    vectors: observed.vectors,
    assessed: observed.assessed,
    bench: observed.bench,
    shard: observed.shard,
    compared: observed.compared,
    disagreements: observed.disagreements,
  };
}
