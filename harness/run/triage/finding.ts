import { createHash } from 'node:crypto';
import type { Finding } from '../../core/result.ts';
import type { Session } from '../pool/session.ts';
import type { StoredEvidence } from '../worker/protocol.ts';
import type { Cause } from './cause.ts';
import { wholePasses } from './confirm.ts';
import { explained } from './explain.ts';

const digest = (parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 8);

/** It holds no line number. Causes that look alike are told apart by their cases. */
function idOf(subject: string, { fault, signature, stored }: StoredEvidence, earlier: readonly Finding[]): string {
  const { kind, needs, marks, scale } = signature;
  let id = digest([subject, fault.places?.length ? [stored.role, fault.site] : { kind, needs, marks, scale }]);
  while (earlier.some((finding) => finding.id === id)) id = digest([id, stored]);
  return id;
}

/** Completes a cause for the result. Its id is not that of any `earlier` finding. */
export async function findingOf(
  session: Session,
  subject: string,
  { evidence, checks, vector, reproducible, known }: Cause,
  earlier: readonly Finding[] = [],
): Promise<Finding> {
  const { fault, stored, expected, actual, hint, code, test, validity, uncut } = evidence;
  const passes = await wholePasses(session, test);
  const { explanation } = await explained(session, evidence);
  return {
    id: idOf(subject, evidence, earlier),
    subject,
    check: checks[0],
    kind: fault.kind,
    summary: fault.summary,
    ...stored,
    expected,
    actual,
    wholePasses: passes,
    reproducible,
    valid: validity,
    uncut: uncut || undefined,
    ...(explanation?.at.length ? { at: explanation.at, snippets: explanation.snippets } : {}),
    vector,
    hint,
    code,
    stacks: fault.stacks,
    known,
  };
}
