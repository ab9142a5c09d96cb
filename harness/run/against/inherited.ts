import { Session, type SessionContext } from '../pool/session.ts';
import type { Cause } from '../triage/cause.ts';
import { confirm, isPlainlyLinear } from '../triage/confirm.ts';

const NOT_LINEAR = 'The other version is not plainly linear on this input either.';
const INHERITED = 'The other version has this fault too.';

/**
 * A decoder with known faults has more, and any edit may lead the search to one. Those that the other version shows on
 * the same case are marked as known, since the change did not bring them.
 */
export async function markInherited(
  causes: readonly Cause[],
  context: SessionContext,
  unchanged = false,
): Promise<void> {
  const { peer, ...opening } = context.opening;
  const fresh = causes.filter(({ known, evidence }) => known === undefined && evidence.fault.kind !== 'changed');
  if (unchanged) for (const cause of fresh) cause.known = INHERITED;
  if (!peer || !fresh.length) return;
  const session = new Session({ ...context, opening: { ...opening, subject: peer.subject, changed: undefined } });
  for (const cause of fresh) {
    const { test, fault } = cause.evidence;
    if (fault.kind === 'superlinear') {
      if (!(await isPlainlyLinear(session, test))) cause.known = NOT_LINEAR;
      continue;
    }
    const before = await confirm(
      session,
      test.role !== 'buffer' && test.claim?.type === 'peer' ? { ...test, claim: undefined } : test,
    );
    if (before?.fault.kind === fault.kind) cause.known = INHERITED;
  }
  session.close();
}
