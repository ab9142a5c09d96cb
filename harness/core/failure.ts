import type { Case } from './case.ts';
import type { Explanation } from './explanation.ts';
import type { ShownEvent } from './shown-event.ts';
import type { Signature } from './signature.ts';
import type { Fault } from './transcript.ts';

/** A case on which the subject was seen to be wrong. */
export interface Failure<C extends Case = Case> {
  test: C;
  fault: Fault;
  signature: Signature;
  /** The golden vector that it began as. */
  vector?: string;
  /** Whether its input seems valid. */
  valid?: boolean;
  /** It began as a sample. Without a model, that is the best sign that its input is valid. */
  sampled?: boolean;
  /** In one chunk, its input takes no branch that the samples do not. Junk that a decoder puts up with seldom does so. */
  familiar?: boolean;
  /** The inputs that its process was given last, in case one of them left something behind. */
  recent?: Buffer[];
  /** The signature that it shrinks to if its input need not stay valid. */
  bare?: Signature;
  /** What was expected and what came, in case it does not recur. */
  seen?: Pick<Evidence, 'expected' | 'actual'>;
  explanation?: Explanation;
}

/** A failure with all that a reader needs to see. */
export interface Evidence extends Failure {
  /** Its case kills the process. */
  fatal?: boolean;
  /** Whether its input is valid, where that is known. */
  validity?: boolean;
  /** What is expected is the subject's own result in one chunk. */
  uncut?: boolean;

  expected: ShownEvent[];
  actual: ShownEvent[];
  hint?: string;
  code?: string[];
}

/** What is kept of a failure to tell whether others are new. */
export type Symptom = Pick<Failure, 'signature' | 'valid' | 'sampled' | 'familiar'>;

/** The higher, the less a maintainer can dismiss the input. */
export function standingOf({ valid, sampled, familiar }: Symptom): number {
  return valid ? (sampled || familiar ? 2 : 1) : 0;
}
