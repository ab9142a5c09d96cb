import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { type Case, uncut } from '../../core/case.ts';
import { Problem } from '../../core/problem.ts';
import type { Profile } from '../../executors/profile.ts';
import { NO_FORMAT } from '../../formats/sampled.ts';
import type { SavedFinding } from '../../store/finding-file.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import { DEFAULT_LIMITS } from '../settings/settings.ts';
import { confirm } from '../triage/confirm.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import type { VectorBody } from './golden-body.ts';
import { reopen } from './replay.ts';

export interface GoldenRequest {
  subject: SubjectInfo;
  profile: Profile | undefined;
  test: Case;
}

export type GoldenReply = { body: VectorBody } | { problem: string };

const MAIN = fileURLToPath(new URL('./golden-main.js', import.meta.url));
const TIMEOUT_MS = 60_000;

/** What the finding needs that a vector has no words for. */
function beyondVectors({ role, kind, view, twin, flush, audit, repeat }: SavedFinding): string | undefined {
  if (repeat) return 'many runs in one process';
  if (role === 'buffer') return undefined;
  if (view) return 'chunks that are views into a larger buffer';
  if (twin) return 'a second instance';
  if (flush) return 'a flush between messages';
  if (audit) return `the "${audit}" audit`;
  if (['leak', 'over-release', 'use-after-release'].includes(kind)) return 'a watch on who owns the bytes';
  if (kind === 'late-frame') return 'the time at which a frame comes';
  return kind === 'superlinear' || kind === 'over-budget' ? 'a measurement of cost' : undefined;
}

/** A format may be a user's code, so its model runs in a process of its own. */
function bodyFor(request: GoldenRequest): VectorBody {
  const { output, error, signal, status } = spawnSync(process.execPath, [MAIN], {
    input: serialize(request),
    stdio: ['pipe', 'ignore', 'ignore', 'pipe'],
    timeout: TIMEOUT_MS,
    killSignal: 'SIGKILL',
    maxBuffer: 2 ** 28,
  });
  const written = output?.[3];
  if (status !== 0 || !written?.length)
    throw new Problem(`its right result could not be worked out: ${error?.message ?? signal ?? `exit code ${status}`}`);
  const reply: GoldenReply = deserialize(written);
  if ('problem' in reply) throw new Problem(reply.problem);
  return reply.body;
}

/** The case of a finding with its whole right result, as the fields of a vector. */
export async function golden(
  file: string,
  saved: SavedFinding,
  subject: SubjectInfo,
  pool: WorkerPool,
): Promise<VectorBody> {
  const needed = beyondVectors(saved);
  if (needed)
    throw new Problem(
      `${file}: a vector cannot express this finding, which needs ${needed}. Keep the file, and name it with --regressions.`,
    );
  const { session, test, profile } = await reopen(file, saved, subject, saved.limits ?? DEFAULT_LIMITS, pool);
  const wrong =
    subject.format === NO_FORMAT && test.role !== 'buffer' && !test.pinned && (await confirm(session, uncut(test)));
  session.close();
  if (wrong)
    throw new Problem(
      `${file}: the right result is not known: "${subject.name}" has no format, and fails on this input in one chunk too. Fix it first, or name the file with --regressions.`,
    );
  await pool.closeAll();
  try {
    return bodyFor({ subject, profile, test });
  } catch (error) {
    throw error instanceof Problem ? new Problem(`${file}: ${error.message}`) : error;
  }
}
