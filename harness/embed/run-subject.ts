import { fileURLToPath } from 'node:url';
import { ANYTHING, checkFields, type FieldRule } from '../core/fields.ts';
import { at, isRecord, Problem } from '../core/problem.ts';
import type { Result } from '../core/result.ts';
import { plain } from '../report/plain-text.ts';
import { findingAsText } from '../report/terminal-finding.ts';
import { driftInWords, isNew, mishapOf, summaryOf } from '../report/wording.ts';
import { Loader } from '../run/pool/loader.ts';
import { WorkerPool } from '../run/pool/worker-pool.ts';
import { baselineOf, runChecks } from '../run/run.ts';
import { type Settings, settingsOf } from '../run/settings/settings.ts';
import type { Progress } from '../run/supervisor/supervise.ts';
import type { SubjectInfo } from '../run/worker/protocol.ts';
import { NO_BASELINE } from '../store/baseline-file.ts';
import { type CheckOptions, FindingsError } from './contract.ts';
import { LocalWorker } from './local-worker.ts';

const SILENT: Progress = { update() {}, subjectDone() {}, checkpoint() {} };
const OPTIONS: Record<keyof CheckOptions, FieldRule> = {
  checks: ANYTHING,
  seed: ANYTHING,
  effort: ANYTHING,
  timeLimit: ANYTHING,
  timeout: ANYTHING,
  vectors: ANYTHING,
  regressions: ANYTHING,
  baseline: ANYTHING,
  jobs: ANYTHING,
  memory: ANYTHING,
};

/** Runs take turns, because those in this process share its timers and the way of waiting for a subject. */
let queue: Promise<unknown> = Promise.resolve();

/** No config file is read: a test says all that it means. */
export function settingsFor(options: CheckOptions): Settings {
  at('options', () => checkFields({ ...options }, OPTIONS, []));
  return settingsOf([], {}, options);
}

export function fileOf(subject: unknown): string | undefined {
  if (subject instanceof URL) return fileURLToPath(subject);
  return typeof subject === 'string' ? subject : undefined;
}

async function inline(subject: unknown): Promise<SubjectInfo[]> {
  if ([subject].flat().some((each) => isRecord(each) && ('command' in each || 'server' in each)))
    throw new Problem('a process or a server has to be supervised. Put the subject in a file, and pass its path.');
  const args = { file: 'inline', as: 'subjects' } as const;
  const outcome = await new LocalWorker(subject ?? null).ask({
    call: 'load',
    args,
    oneByOne: false,
    timeoutMs: 20_000,
  });
  if (outcome.death) throw new Problem(outcome.death.fault.summary);
  return outcome.reply.subjects;
}

async function runNow(subject: unknown, options: CheckOptions): Promise<Result> {
  const given = settingsFor(options);
  const file = fileOf(subject);
  const pool = new WorkerPool(file === undefined ? () => new LocalWorker(subject) : undefined);
  pool.instruments = file !== undefined;
  try {
    const loader = new Loader(pool);
    const subjects = await (file === undefined ? inline(subject) : loader.subjects([file], given.limits.memoryMiB));
    loader.close();
    const settings = { ...given, everySubject: false, out: pool.scratch, jobs: file === undefined ? 1 : given.jobs };
    const baseline = settings.baselineNamed ? baselineOf(settings) : NO_BASELINE;
    return await runChecks(subjects, baseline, settings, pool, SILENT);
  } finally {
    await pool.dispose();
  }
}

export function runSubject(subject: unknown, options: CheckOptions): Promise<Result> {
  const done = queue.then(() => runNow(subject, options));
  queue = done.catch(() => undefined);
  return done;
}

export function demandPass(result: Result): Result {
  if (result.verdict === 'pass') return result;
  const mishap = mishapOf(result);
  if (mishap) throw new Problem(plain(mishap));
  const blocks = [
    summaryOf(result),
    ...result.findings.filter(isNew).map(findingAsText),
    ...result.drift.map((drift) => `✗ ${plain(driftInWords(drift))}`),
  ];
  throw new FindingsError(`${blocks.join('\n\n')}\n`, result);
}
