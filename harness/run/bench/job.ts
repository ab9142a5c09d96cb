import type { Figure } from '../../core/result.ts';

/** One workload, made ready for one subject and found to be done right. */
export interface Job {
  /** The input of one pass. */
  bytes: number;
  /** Frames, messages or operations in one pass. */
  frames: number;
  /** An encoder's input divided by its output. */
  compression?: number;
  /** The subject works in another process. */
  remote: boolean;
  /** Does the work once. `watch` is called as it goes. A subject that times itself resolves to its milliseconds. */
  pass(watch?: () => void): Promise<number | undefined>;
}

/** The subject's output is not the model's. */
export class WrongOutput extends Error {}

export type Prepared = Omit<Job, 'pass'>;

/** The timing of one subject in one round of a benchmark. */
export interface Lap {
  clock: Figure['clock'];
  /** The mean of a pass, by `clock`. */
  costMs: number;
  /** The wall time of each pass, or of an even selection. */
  samples: number[];
}

export interface Footprint {
  /** Bytes copied for each byte of input. */
  copies: number;
  peakMiB: number;
}

export interface Wrong {
  wrong: string;
}
