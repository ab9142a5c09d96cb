import type { Case } from './case.ts';
import type { ShownEvent } from './result.ts';
import type { Signature } from './signature.ts';
import type { StoredCase } from './stored-case.ts';
import type { Fault } from './transcript.ts';

/** A case on which the subject was seen to be wrong. */
export interface Failure<C extends Case = Case> {
  test: C;
  fault: Fault;
  signature: Signature;
  /** The case's options with their defaults, as text, so that two ways of writing them compare equal. */
  terms?: string;
  /** The golden vector that it began as. */
  vector?: string;
  /** A shrunk failure on a beginning of its input, of which this one may be only a consequence. */
  root?: Failure<C>;
}

/** A failure with all that a reader needs to see. */
export interface Evidence extends Failure {
  stored: StoredCase;
  expected: ShownEvent[];
  actual: ShownEvent[];
  hint?: string;
  code?: string[];
}
