import type { Failure, Symptom } from '../../core/failure.ts';
import type { StoredEvidence } from '../worker/protocol.ts';

/** One fault, with the checks that saw it. */
export interface Cause {
  evidence: StoredEvidence;
  checks: string[];
  vector?: string;
  reproducible: boolean;
  /** The baseline's reason. */
  known?: string;
  /** It stands for every read past the end of input that is not valid, of which the subject has many. */
  habit?: boolean;
  /** Other shrunk failures that have this cause. */
  others?: Failure[];
  /** Failures that have all of one of these are put down to this cause. */
  symptoms?: Symptom[];
}
