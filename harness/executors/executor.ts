import type { ConsumerAct, StreamCase } from '../core/case.ts';
import type { Expectation } from '../core/expectation.ts';
import type { Transcript } from '../core/transcript.ts';
import type { Coverage } from '../coverage/trace.ts';

/** `patient` gives the subject every chance after each chunk. It is for probes, and to confirm a finding. */
export type Patience = 'quick' | 'patient';

/** Whether to go on feeding after an error. `reported`: after one that came through `fail`, but not after a throw. */
export type Resumption = 'always' | 'never' | 'reported';

/** A case with its right result, which tells the executor what is worth waiting for. A probe has none. */
export interface Trial<C = StreamCase, X = Expectation> {
  test: C;
  expected: X | undefined;
}

/** Runs cases of shape `C` on a subject, and gives a transcript `T` of each. It judges nothing. */
export interface Executor<C, X, T> {
  /** How many trials are worth handing to `runAll` at once. */
  readonly batch: number;
  /** The branches that a case takes, where they can be seen. */
  readonly coverage?: Coverage;
  run(trial: Trial<C, X>, patience: Patience): Promise<T>;
  /**
   * As `run` on each, with `quick` patience, but free to overlap them. An executor whose subject runs in this process
   * calls `onFed` when a case's input has all been given, before the next begins.
   */
  runAll(trials: readonly Trial<C, X>[], onFed?: (test: C) => void): Promise<T[]>;
}

/** Runs one side of a decoder or an encoder. */
export interface StreamExecutor extends Executor<StreamCase, Expectation, Transcript> {
  readonly style: string;
  /** Where the subject's code runs. Only in the `worker` can its memory be seen. */
  readonly place: 'worker' | 'process' | 'socket';
  /** Each byte of input takes it many times as long as it would take compiled code. */
  readonly interpreted?: boolean;
  timing: Timing;
  resume: Resumption;
  /** What its consumer can be made to do. It may be known only once a case has run. */
  readonly consumerActs?: readonly ConsumerAct[];
  /** What it can tell of memory: all that is `held`, or only what a process has `reserved` from the system. */
  readonly weighs?: 'held' | 'reserved';
  /** The encoder's run on the very frames that the decoder makes of a case, where those cannot leave their process. */
  reencode?(test: StreamCase): Promise<Transcript>;
  /** Sets `timing` from a plain case, in an executor that can measure it by itself. */
  calibrate?(trial: Trial): Promise<void>;
}

/** How a subject spends time. It decides how the executor knows that nothing more is coming. */
export interface Timing {
  /** Frames come during the write that completes them. */
  sync: boolean;
  /** The event loop runs dry when the subject is done, and not before. Otherwise only the clock can tell. */
  idles: boolean;
  /** How long to wait for a frame that is due, when only the clock can tell. */
  patienceMs: number;
  /** Set for a subject that emits after its end has returned: how long to wait for that once the event loop is idle. */
  lateMs?: number;
}
