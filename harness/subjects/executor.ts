import type { Case } from '../core/case.ts';
import type { Expectation } from '../core/expectation.ts';
import type { Transcript } from '../core/transcript.ts';
import type { Timing } from './local/waits.ts';

/** `patient` gives the subject every chance after each chunk. It is for probes, and to confirm a finding. */
export type Manner = 'quick' | 'patient';

/** Whether to go on feeding after an error. `reported`: after one that came through `fail`, but not after a throw. */
export type Resumption = 'always' | 'never' | 'reported';

export interface Trial {
  test: Case;
  /** Tells the executor what is worth waiting for. A probe has none. */
  expected: Expectation | undefined;
}

/** Gets transcripts from one side of a subject. */
export interface StreamExecutor {
  readonly style: string;
  timing: Timing;
  resume: Resumption;
  /** How many trials are worth handing to `runAll` at once. */
  readonly batch: number;
  /** Sets `timing` from a plain case, in a executor that can measure it by itself. */
  calibrate?(trial: Trial): Promise<void>;
  run(trial: Trial, manner: Manner): Promise<Transcript>;
  /** As `run` on each, in the quick manner, but free to overlap them. `onFed` may be told when a case's input has all been given, before the next begins. */
  runAll(trials: readonly Trial[], onFed?: (test: Case) => void): Promise<Transcript[]>;
}
