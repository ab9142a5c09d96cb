import { createHash } from 'node:crypto';
import type { Finding } from '../core/result.ts';
import type { Signature } from '../core/signature.ts';
import { wholePasses } from './confirm.ts';
import type { Session } from './session.ts';
import type { Cause } from './triage.ts';

export function findingId(subject: string, signature: Signature): string {
  return createHash('sha256')
    .update(JSON.stringify([subject, signature]))
    .digest('hex')
    .slice(0, 8);
}

/** Completes a cause for the result. */
export async function findingOf(
  session: Session,
  subject: string,
  { evidence, checks, vector, reproducible, known }: Cause,
): Promise<Finding> {
  const { fault, signature, stored, expected, actual, hint, code, test } = evidence;
  return {
    id: findingId(subject, signature),
    subject,
    check: checks[0],
    kind: fault.kind,
    summary: fault.summary,
    ...stored,
    expected,
    actual,
    wholePasses: await wholePasses(session, test),
    reproducible,
    vector,
    hint,
    code,
    stacks: fault.stacks,
    known,
  };
}
