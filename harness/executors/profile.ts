import type { ConsumerAct } from '../core/case.ts';
import type { Format, Side, Traits } from '../core/format.ts';
import type { TraitReport } from '../core/result.ts';
import type { StreamExecutor, Timing } from './executor.ts';

/**
 * How much of the work each kind of subject gets. One in `inputs` inputs is run, under one in `cuts` of its deliveries,
 * and a case has at most `chunks` chunks and `frames` frames. `failures` ends a unit, and `shrink` is the shrinker's
 * budget. The cases of a `costly` kind run one at a time.
 */
export const PACES = {
  fast: { inputs: 1, cuts: 1, chunks: Infinity, frames: Infinity, failures: 1500, shrink: 30_000, costly: false },
  process: { inputs: 1, cuts: 3, chunks: Infinity, frames: 30_000, failures: 600, shrink: 4000, costly: false },
  async: { inputs: 2, cuts: 4, chunks: 512, frames: 30_000, failures: 300, shrink: 8000, costly: false },
  socket: { inputs: 4, cuts: 10, chunks: 32, frames: 2000, failures: 8, shrink: 2000, costly: true },
  filter: { inputs: 12, cuts: 12, chunks: 32, frames: 2000, failures: 8, shrink: 400, costly: true },
  heavy: { inputs: 12, cuts: 12, chunks: 128, frames: 30_000, failures: 24, shrink: 800, costly: true },
} as const;
export type Pace = keyof typeof PACES;

/** The pace follows from the format and the kind of subject, never from how long a case took. */
export function paceOf({ heavy }: Format, executors: readonly StreamExecutor[]): Pace {
  const [{ place, style }] = executors;
  if (style === 'filter') return 'filter';
  if (place === 'socket') return 'socket';
  if (heavy) return 'heavy';
  if (place === 'process') return 'process';
  return executors.every(({ timing }) => timing.sync) ? 'fast' : 'async';
}

/** What probing has learnt of a subject. It is worked out once and handed to every worker. */
export interface Profile {
  /** Every trait of the format. */
  traits: Traits;
  /** Those that make a difference to this subject. */
  shown: Record<string, TraitReport>;
  timing: Partial<Record<Side, Timing>>;
  pace: Pace;
  style: string;
  /** What its consumer can be made to do. */
  consumerActs?: readonly ConsumerAct[];
  /** Its frames are strings, not bytes. Only `normalize` can tell the two apart. */
  textual?: boolean;
  /** The frames of its samples are values, which an encoder cannot be given back. */
  structured?: boolean;
  /** Its samples give replies, and no frame. */
  onlyReplies?: boolean;
  /** For a subject with `messages` and no samples: some of its encoder's output, to serve as samples. */
  samples?: Buffer[];
}
