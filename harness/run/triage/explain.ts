import type { Evidence, Failure } from '../../core/failure.ts';
import type { Session } from '../pool/session.ts';

/** Even when time is up, a finding gets its lines. */
const LEAST_MS = 100;

/** The failure with its explanation, if it has none yet and one can be had. */
export async function explained<F extends Failure & Pick<Evidence, 'fatal'>>(session: Session, failure: F): Promise<F> {
  if (failure.explanation) return failure;
  const { test, fault, signature, fatal } = failure;
  const ms = Math.max(LEAST_MS, session.timeLimitMs / 8);
  // The case of a growth fault is slow by nature, and no other is run beside it.
  for (const alone of fatal || fault.kind === 'superlinear' ? [true] : [false, true]) {
    const outcome = await session.ask(
      'explain',
      { failure: { test, fault, signature }, ms, fatal, alone },
      { shortTimeout: !alone || fatal },
    );
    if (!outcome.death) return { ...failure, ...outcome.reply };
  }
  return { ...failure, explanation: { at: [], snippets: [] } };
}
