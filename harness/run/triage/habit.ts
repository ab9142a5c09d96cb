// A decoder that reads past the end of bad input in many places has one habit, and not so many faults.

import type { Evidence, Failure } from '../../core/failure.ts';
import type { Finding } from '../../core/result.ts';
import type { Cause } from './cause.ts';

/** So many places make a habit. A function that takes whole messages has no way to reject a short one but to throw. */
export const PLACES = 3;
export const PLACES_IF_ONE_SHOT = 2;

/** The name of the error, for a read past the end of an input that is not known to be valid, and needs no cut. */
export function overrunIn({ test, fault, valid, fatal }: Failure & Pick<Evidence, 'fatal'>): string | undefined {
  const isPlain = test.role === 'decode' && test.ends.length <= 1 && !test.view && test.claim?.type !== 'peer';
  return isPlain && !valid && !fatal ? fault.overrun : undefined;
}

/** The earlier causes that make a habit with this one. The first of them is to stand for all. */
export function habitWith(earlier: readonly Cause[], cause: Cause, places: number): Cause[] {
  const error = overrunIn(cause.evidence);
  const alike = error ? earlier.filter((each) => overrunIn(each.evidence) === error) : [];
  const [known, fresh] = [
    alike.filter((each) => each.known !== undefined),
    alike.filter((each) => each.known === undefined),
  ];
  const head = (cause.known === undefined ? alike : known).find(({ habit }) => habit);
  if (head) return [head];
  // Each entry of a baseline keeps its own finding and reason.
  if (cause.known !== undefined) return [];
  if (known.length >= places) return [known[0]];
  return fresh.length + 1 >= places ? fresh : [];
}

export function asHabit(finding: Finding, { evidence: { fault } }: Cause): Finding {
  const cure = `classify: (error) => (Object(error).name === '${fault.overrun}' ? 'corrupt' : undefined)`;
  const hint = `It throws ${fault.overrun} in several places, on input that is short or malformed. If that is how it rejects input, add to the subject: ${cure}`;
  return { ...finding, habit: true, hint };
}
