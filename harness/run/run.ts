import { existsSync } from 'node:fs';
import { nearest, Problem, unknown } from '../core/problem.ts';
import type { Result, SubjectResult } from '../core/result.ts';
import type { Vector } from '../core/vector.ts';
import { type Baseline, readBaseline } from '../store/baseline-file.ts';
import { builtInVectors, readVectors, refuseRepeatedIds } from '../store/vector-file.ts';
import { orphans } from './baseline/known.ts';
import { withFormerName } from './baseline/renamed.ts';
import { errorOf } from './early-end.ts';
import type { WorkerPool } from './pool/worker-pool.ts';
import { recordingsFor } from './recording/find.ts';
import { regressionsFor } from './replay/regressions.ts';
import type { Settings } from './settings/settings.ts';
import { fallsTo, shardMark } from './shard/plan.ts';
import { Exchange } from './supervisor/interop.ts';
import { schedule } from './supervisor/schedule.ts';
import { SubjectRun } from './supervisor/subject-run.ts';
import { conclude } from './verdict.ts';
import type { SubjectInfo } from './worker/protocol.ts';

export interface Progress {
  update(state: { done: number; total: number; cases: number; current: string }): void;
  subjectDone(subject: SubjectResult, findings: number): void;
  /** The result so far, to be left behind if the process is killed. */
  checkpoint(result: Result): void;
}

export function baselineOf({ baseline, baselineNamed }: Settings): Baseline {
  return baselineNamed || existsSync(baseline) ? readBaseline(baseline) : { schemaVersion: 1, subjects: [] };
}

/** A subject without a format goes by its name in vector files. */
export function vectorKey({ format, name }: SubjectInfo): string {
  return format === 'none' ? name : format;
}

/** The built-in vectors and the user's, by format. */
export async function vectorsFor(
  subjects: readonly SubjectInfo[],
  { vectors: paths, everySubject }: Settings,
): Promise<Map<string, Vector[]>> {
  const own = paths.flatMap(readVectors);
  const byFormat = new Map([...new Set(subjects.map(vectorKey))].map((key) => [key, builtInVectors(key)]));
  for (const vector of own) byFormat.get(vector.format)?.push(vector);
  const unmatched = own.filter(({ format }) => !byFormat.has(format));
  if (unmatched.length) {
    const known = [
      ...new Set([...(await import('../formats/registry.ts')).formats.keys(), 'buffer', ...byFormat.keys()]),
    ];
    for (const { format, file } of unmatched.filter(({ format }) => !known.includes(format))) {
      // When only some subjects run, a format that resembles none may well be another subject's.
      if (everySubject || nearest(format, known) !== undefined || unmatched.length === own.length)
        throw new Problem(`${file}: format: ${unknown('format', format, known).message}`);
    }
  }
  for (const vectors of byFormat.values()) refuseRepeatedIds(vectors);
  return byFormat;
}

/** Whether these are all the subjects that there are. A process that cannot start may have had more subjects. */
export function allPresent(subjects: readonly SubjectInfo[], { everySubject }: Settings): boolean {
  return everySubject && subjects.every(({ absent }) => absent === undefined);
}

/** Runs the checks. What was finished is in the result even if the run is stopped or meets a problem. */
export async function runChecks(
  subjects: readonly SubjectInfo[],
  baseline: Baseline,
  settings: Settings,
  pool: WorkerPool,
  progress: Progress,
): Promise<Result> {
  const startedAt = new Date().toISOString();
  const vectors = await vectorsFor(subjects, settings);
  const exchange = new Exchange(settings.checks.includes('properties') ? subjects : []);
  const regressions = regressionsFor(subjects, settings);
  const { shard, against } = settings;
  const bases =
    against === undefined ? [] : await (await import('./against/bases.ts')).basesFor(against, subjects, pool);
  const recordings = recordingsFor(subjects);
  const mark = shardMark(settings, { subjects, vectors, baseline, terms: { effort: String(settings.effort) } });
  const runs = subjects.map(
    (subject, index) =>
      new SubjectRun(
        subject,
        vectors.get(vectorKey(subject)) ?? [],
        baseline.subjects.find(({ name }) => name === subject.name),
        settings,
        pool,
        exchange,
        regressions[index],
        shard && ((unit) => fallsTo(shard, index, unit)),
        { base: bases[index], recording: recordings[index] },
      ),
  );
  const names = subjects.map(({ name }) => name);
  const orphaned = allPresent(subjects, settings) && (shard?.index ?? 1) === 1 ? orphans(baseline, names) : [];
  const catalogue = [...vectors.values()]
    .flat()
    .map(({ id, format, reason, origin }) => ({ id, format, reason, origin }));
  const resultSoFar = (complete: boolean, error?: string): Result =>
    conclude({
      startedAt,
      error,
      complete,
      seed: settings.seed,
      checks: settings.checks,
      limits: settings.limits,
      subjects: runs
        .filter(({ part }) => part)
        .map((run) => withFormerName(run.result(), run.findings, baseline, names)),
      shard: mark(runs.flatMap(({ part }) => part ?? [])),
      findings: runs.flatMap((run) => run.findings),
      vectors: settings.checks.includes('vectors') ? catalogue : undefined,
      assessed: baseline.assessed,
      interop: runs.flatMap((run) => run.interop.pairings),
      drift: [...runs.flatMap((run) => run.drift), ...orphaned],
    });
  let error: string | undefined;
  try {
    await schedule(runs, settings.jobs, (run) => {
      if (run.stage === 'done' && run.part) {
        progress.subjectDone(run.result(), run.findings.length);
        progress.checkpoint(resultSoFar(false));
      }
      const done = runs.filter(({ stage }) => stage === 'done').length;
      progress.update({
        done,
        total: runs.length,
        cases: runs.reduce((sum, { cases }) => sum + cases, 0),
        current: run.info.name,
      });
    });
  } catch (thrown) {
    pool.stop();
    error = errorOf(thrown);
  }
  return resultSoFar(
    runs.every(({ stage }) => stage === 'done'),
    error,
  );
}
