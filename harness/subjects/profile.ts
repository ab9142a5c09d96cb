import type { Role } from '../core/case.ts';
import type { Traits } from '../core/format.ts';
import type { TraitReport } from '../core/result.ts';
import type { Timing } from './local/waits.ts';

/**
 * How much of the work a subject gets. One in `inputs` inputs is run, under one in `cuts` of its deliveries, and a
 * case has at most `chunks` chunks and `frames` frames. `failures` ends a unit, and `shrink` is the shrinker's budget.
 */
export const PACES = {
  fast: {
    inputs: 1,
    cuts: 1,
    chunks: Number.POSITIVE_INFINITY,
    frames: Number.POSITIVE_INFINITY,
    failures: 1500,
    shrink: 30_000,
  },
  process: { inputs: 1, cuts: 3, chunks: Number.POSITIVE_INFINITY, frames: 30_000, failures: 600, shrink: 4000 },
  async: { inputs: 2, cuts: 4, chunks: 512, frames: 30_000, failures: 300, shrink: 8000 },
  socket: { inputs: 4, cuts: 10, chunks: 32, frames: 2000, failures: 8, shrink: 2000 },
  heavy: { inputs: 12, cuts: 12, chunks: 128, frames: 30_000, failures: 24, shrink: 800 },
  slow: { inputs: 16, cuts: 10, chunks: 16, frames: 64, failures: 8, shrink: 600 },
  'very-slow': { inputs: 96, cuts: 40, chunks: 4, frames: 8, failures: 3, shrink: 100 },
} as const;
export type Pace = keyof typeof PACES;

/** What probing has learnt of a subject. It is worked out once and handed to every worker. */
export interface Profile {
  /** Every trait of the format. */
  traits: Traits;
  /** Those that make a difference to this subject. */
  shown: Record<string, TraitReport>;
  timing: Partial<Record<Role, Timing>>;
  pace: Pace;
  style: string;
  /** Its frames are neither bytes nor strings. */
  values: boolean;
}
