import { inputOf } from '../../core/case.ts';
import type { Failure } from '../../core/failure.ts';
import type { Session } from '../pool/session.ts';
import type { StoredEvidence } from '../worker/protocol.ts';
import { confirm } from './confirm.ts';

/** Whether what another instance left behind could be the cause. */
export function isOfOutput({ test, fault: { kind } }: Failure): boolean {
  return test.role === 'decode' && (kind === 'wrong-output' || kind === 'spurious-error' || kind === 'missed-error');
}

/** Whether the subject disagrees with itself on one uncut input. */
export function isUnsteady({ test, fault }: Failure, modelled: boolean): boolean {
  const isPlain =
    test.role === 'decode' &&
    test.ends.length <= 1 &&
    !test.view &&
    !test.interleaved &&
    !test.buffers &&
    !test.consumer;
  return isPlain && !modelled && !test.claim && !fault.site;
}

/** A case with the earlier input that makes it fail, if the failures come of state that instances share. */
export async function findCarryOver(
  session: Session,
  { test }: Failure,
  seen: readonly Failure[],
): Promise<StoredEvidence | undefined> {
  const suspects = seen.slice(0, 16).flatMap((each) => [inputOf(each.test), ...(each.recent ?? [])]);
  session.close();
  const outcome = await session.use('cases', 'carryOver', { test, suspects, ms: session.timeLimitMs / 4 });
  let evidence: StoredEvidence | undefined;
  for (const found of outcome.death ? [] : outcome.reply) {
    session.close();
    evidence ??= await confirm(session, found);
  }
  session.close();
  return evidence;
}
