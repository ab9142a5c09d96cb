import { type Case, uncut } from '../../core/case.ts';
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

/** Runs one case under the full limits and with every patience. Nothing is reported that has not been through this. */
export async function confirm(session: Session, test: Case): Promise<StoredEvidence | undefined> {
  const outcome = await session.ask('confirm', { test });
  if (outcome.death) return { ...(await describe(session, test, outcome.death.fault)), fatal: true };
  return outcome.reply ?? undefined;
}

export async function wholePasses(session: Session, test: Case): Promise<boolean> {
  if (test.role === 'buffer') return false;
  const plain = uncut(test);
  if (!test.view && !test.interleaved && plain.ends.length === test.ends.length) return false;
  // What a second decoder did may still be in the process.
  if (test.interleaved) session.close();
  const outcome = await session.ask('confirm', { test: plain });
  return !outcome.death && outcome.reply === null;
}
