import { join } from 'node:path';
import { Problem } from '../core/problem.ts';
import { REPORTERS, type ReporterName } from '../core/reporter-names.ts';
import type { Result } from '../core/result.ts';
import { claimCoverageFolder, claimFolder } from '../report/own-files.ts';
import { plain } from '../report/plain-text.ts';
import { ProgressLine } from '../report/progress.ts';
import { publish } from '../report/publish.ts';
import { emptyResult, errorOf } from '../run/early-end.ts';
import { Loader } from '../run/pool/loader.ts';
import { WorkerPool } from '../run/pool/worker-pool.ts';
import { BuildFailure, runBuild } from '../run/settings/build.ts';
import { DEFAULT_OUT, type Flags, type Settings, settle } from '../run/settings/settings.ts';
import type { Progress } from '../run/supervisor/supervise.ts';
import { conclude } from '../run/verdict.ts';
import type { SubjectInfo } from '../run/worker/protocol.ts';
import { writeJson } from '../store/json-file.ts';

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function showOutputOf(error: unknown): void {
  if (error instanceof BuildFailure && error.output)
    console.error(
      error.output
        .split(/\r?\n/)
        .map((line) => plain(line.replaceAll('\t', '  ')))
        .join('\n'),
    );
}

/** Builds the project, if the settings say how. The worker that read the config may hold stale modules, and is ended. */
export async function buildProject({ build }: Settings, loader: Loader, pool: WorkerPool): Promise<void> {
  if (!build) return;
  loader.close();
  await pool.closeAll();
  if (process.stderr.isTTY) console.error(plain(`Building: ${build.command}`));
  await runBuild(build, pool);
}

/** Runs `work` with a worker pool, which a signal stops. Returns only when every worker has exited. */
export async function withPool<T>(work: (pool: WorkerPool) => Promise<T>): Promise<T> {
  const pool = new WorkerPool();
  const stop = (): void => pool.stop();
  for (const signal of SIGNALS) process.on(signal, stop);
  process.on('exit', stop);
  try {
    return await work(pool);
  } catch (error) {
    showOutputOf(error);
    throw error;
  } finally {
    await pool.dispose();
    for (const event of [...SIGNALS, 'exit']) process.off(event, stop);
  }
}

export interface Setup {
  settings: Settings;
  subjects: SubjectInfo[];
  pool: WorkerPool;
  progress: Progress;
}

/** Shows what no case executed. A report that cannot be written spoils the run, but loses none of its findings. */
async function withCoverage(result: Result, records: string, { out, reporters }: Settings): Promise<Result> {
  const { reportCoverage } = await import('../run/coverage-report/report.ts');
  const folder = join(out, 'coverage');
  try {
    const table = await reportCoverage(records, folder);
    const text = table
      ? `${table}Coverage in full: ${join(folder, 'index.html')}`
      : 'No coverage: no worker that ran JavaScript of a subject lived to record it.';
    const stream = reporters.includes('json') ? process.stderr : process.stdout;
    stream.write(
      `${text
        .split('\n')
        .map((row) => plain(row.trimEnd()))
        .join('\n')}\n\n`,
    );
    return result;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return conclude({ ...result, error: error.message });
  }
}

/** Sets up and runs a command that tests subjects. Whatever happens, the result in `out` is of this run. */
export function runSupervised(
  files: readonly string[],
  flags: Flags,
  work: (setup: Setup) => Promise<Result>,
  { timed = false, fuzzes = false }: { timed?: boolean; fuzzes?: boolean } = {},
): Promise<{ result: Result; settings?: Settings }> {
  return withPool(async (pool) => {
    const startedAt = new Date().toISOString();
    pool.timed = timed;
    pool.instruments = !timed;
    const loader = new Loader(pool);
    const line = new ProgressLine();
    let settings: Settings | undefined;
    let result: Result;
    try {
      settings = await settle(files, flags, loader);
      claimFolder(settings.out, settings.reporters);
      if (settings.coverage) claimCoverageFolder(join(settings.out, 'coverage'));
      const resultFile = join(settings.out, 'result.json');
      const progress: Progress = {
        update: (state) => line.update(state),
        subjectDone: (subject, findings) => line.subjectDone(subject, findings),
        checkpoint: (partial) => writeJson(resultFile, partial),
      };
      // If the process is killed, this stays in place of an earlier run's pass. It also shows early that we can write.
      progress.checkpoint(emptyResult(startedAt, undefined, settings));
      if (!settings.sources.length)
        throw new Problem('no subjects. Name a subject file, or list some in framecheck.config.ts.');
      await buildProject(settings, loader, pool);
      if (settings.coverage) {
        // The worker that read the config records no coverage, so it must not be used again.
        loader.close();
        await pool.closeAll();
      }
      const records = settings.coverage ? pool.recordCoverage() : undefined;
      const loading = loader.subjects(settings.sources, settings.limits.memoryMiB, timed);
      if (fuzzes || (settings.jobs > 1 && settings.checks.length > 1)) pool.prestart(settings.limits.memoryMiB);
      const subjects = await loading;
      loader.close();
      result = await work({ settings, subjects, pool, progress });
      if (records && result.error === undefined) {
        line.clear();
        await pool.closeAll();
        result = await withCoverage(result, records, settings);
      }
    } catch (error) {
      showOutputOf(error);
      result = emptyResult(startedAt, errorOf(error), settings);
    }
    line.clear();
    return { result, settings };
  });
}

/** A CI system that waits for `junit.xml` should get one even when the config is at fault. */
function reportersDespiteError({ reporter = '' }: Flags): ReporterName[] {
  return REPORTERS.filter((name) => reporter.split(/[\s,]+/).includes(name));
}

/** Publishes a result, and raises the problem that spoilt it, if one did. */
export function deliver(result: Result, settings: Pick<Settings, 'out' | 'reporters'> | undefined, flags: Flags): void {
  try {
    publish(result, settings?.out ?? flags.out ?? DEFAULT_OUT, settings?.reporters ?? reportersDespiteError(flags));
  } catch (error) {
    if (result.error === undefined) throw error;
  }
  if (result.error !== undefined) throw new Problem(result.error);
}
