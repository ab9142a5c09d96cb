import { uncut } from '../../core/case.ts';
import { carriedResult } from '../../core/claim.ts';
import { NO_FORMAT } from '../../core/format.ts';
import { Problem } from '../../core/problem.ts';
import type { Audit } from '../../core/stored-case.ts';
import type { SavedFinding } from '../../store/finding-file.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import { confirm } from '../triage/confirm.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import { DEFAULT_LIMITS } from '../worker/protocol.ts';
import type { VectorBody } from '../worker/tools/vector.ts';
import { reopen } from './replay.ts';

const AUDIT_NEEDS: Readonly<Record<Audit, string>> = {
  end: 'a count of buffers after the input ends',
  abort: 'an input that is aborted',
  reuse: 'chunks that are overwritten after use',
  extend: 'chunks that are added to one buffer',
  soak: 'an input that never ends',
  'round-trip': 'its frames to be encoded and decoded again',
  growth: 'inputs of growing size',
  recovery: 'a comparison with a new decoder after an error',
};

/** What the finding needs that a vector has no words for. */
function beyondVectors({
  role,
  kind,
  view,
  twin,
  earlier,
  consumer,
  again,
  weigh,
  flush,
  audit,
  repeat,
}: SavedFinding): string | undefined {
  if (repeat) return 'many runs in one process';
  if (role === 'buffer') return undefined;
  if (view) return 'chunks that are views into a larger buffer';
  if (twin || earlier) return 'a second instance';
  if (consumer) return 'a consumer that pauses or throws';
  if (again || weigh) return 'a measurement of memory';
  if (flush) return 'a flush between messages';
  if (audit) return AUDIT_NEEDS[audit];
  if (['leak', 'over-release', 'use-after-release'].includes(kind)) return 'a count of references to buffers';
  if (kind === 'late-frame') return 'the time at which a frame comes';
  return kind === 'superlinear' || kind === 'over-budget' ? 'a measurement of cost' : undefined;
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
  const { session, test } = await reopen(file, saved, subject, saved.limits ?? DEFAULT_LIMITS, pool);
  const wrong =
    subject.format === NO_FORMAT &&
    test.role !== 'buffer' &&
    !carriedResult(test) &&
    (await confirm(session, uncut(test)));
  if (wrong)
    throw new Problem(
      `${file}: the right result is not known: "${subject.name}" has no format, and fails on this input in one chunk too. Fix it first, or name the file with --regressions.`,
    );
  session.close();
  const outcome = await session.use('vector', 'body', test).finally(() => session.close());
  if (outcome.death)
    throw new Problem(`${file}: its right result could not be worked out: it ${outcome.death.fault.summary}`);
  return outcome.reply;
}
