import { type Case, hasSecondInstance, uncut } from '../../core/case.ts';
import type { Failure } from '../../core/failure.ts';
import { Problem } from '../../core/problem.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import type { Fault } from '../../core/transcript.ts';
import { caseIn } from '../../store/case-file.ts';
import type { Session } from '../pool/session.ts';
import type { StoredEvidence } from '../worker/protocol.ts';

/** The evidence for a fault, without running its case. */
export async function describe(session: Session, test: Case | undefined, fault: Fault): Promise<StoredEvidence> {
  const outcome = await session.use('cases', 'describe', { test, fault });
  if (outcome.death) throw new Problem(`a worker that was running no case ${outcome.death.fault.summary}`);
  return outcome.reply;
}

/** The case that is stored at `place`, or nothing if the subject does not support its options. */
export async function restore(session: Session, stored: StoredCase, place: string): Promise<Case | undefined> {
  const outcome = await session.use('cases', 'read', caseIn(stored));
  if (outcome.death) throw new Problem(`a worker that was running no case ${outcome.death.fault.summary}`);
  if (outcome.reply.flaw) throw new Problem(`${place}: ${outcome.reply.flaw}`);
  return outcome.reply.test;
}

export function isGrowthCase(test: Case): boolean {
  return test.role !== 'buffer' && test.claim?.type === 'linear';
}

/** A case of the growth check is large by design. If it runs out of time, that is no hang. */
export function isMerelySlow({ test, fault }: Pick<Failure, 'test' | 'fault'>): boolean {
  return (
    fault.kind === 'hang' &&
    (isGrowthCase(test) || (test.role !== 'buffer' && test.again !== undefined && !fault.stalled))
  );
}

/** Whether a growth case is plainly linear at all of its sizes. */
export async function isPlainlyLinear(session: Session, test: Case): Promise<boolean> {
  const outcome = await session.use('cases', 'curve', test, { counting: true });
  return !outcome.death && outcome.reply?.linear === true;
}

/** Runs one case under the full limits and with every patience. Nothing is reported that has not been through this. */
export async function confirm(session: Session, test: Case): Promise<StoredEvidence | undefined> {
  const outcome = await session.ask('confirm', { test }, { counting: isGrowthCase(test) });
  if (outcome.death && isMerelySlow({ test, fault: outcome.death.fault })) return undefined;
  if (outcome.death) return { ...(await describe(session, test, outcome.death.fault)), fatal: true };
  return outcome.reply ?? undefined;
}

export async function wholePasses(session: Session, test: Case): Promise<boolean> {
  if (test.role === 'buffer') return false;
  const plain = uncut(test);
  if (!test.view && !test.consumer && !hasSecondInstance(test) && plain.ends.length === test.ends.length) return false;
  // What a second decoder did may still be in the process.
  if (hasSecondInstance(test)) session.close();
  const outcome = await session.ask('confirm', { test: plain });
  return !outcome.death && outcome.reply === null;
}
