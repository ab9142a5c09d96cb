import type { Random } from '../../core/random.ts';
import type { Operand } from '../../coverage/comparison-log.ts';
import type { Group } from '../source.ts';

/** What the fuzzer needs to know of one shape of case. There is one for streams of bytes, one for frames and one for buffers. */
export interface Mutator<C, X, T> {
  /** How many cases to run at once. */
  readonly batch: number;
  /** Exploring gets most of the cases, and takes the inputs that reached new code from the oldest on. What it follows waits for those. */
  readonly systematic?: boolean;
  seeds(random: Random): Iterable<C>;
  /** A few cases that are like `parent`, some with a part of `other`. */
  mutate(parent: C, other: C, random: Random): C[];
  /**
   * What is worth trying in full on a case that reached new code, given what it compared. `follow` is given those whose
   * own comparisons are worth exploring, even if they reach nothing new. `milestones` are all that have reached new code.
   */
  explore(
    test: C,
    compared: readonly [Operand, Operand][],
    follow: (test: C) => void,
    milestones: readonly C[],
  ): Iterable<C>;
  /** Sorts cases into groups for the loop, leaving out those not worth running. `executed` is for the oracle's own runs. */
  group(tests: readonly C[], executed: (test: C) => void): Iterable<Group<C, X, T> | 'flush'>;
  /** With this, a branch is new again when it first leads to an accepted input. It needs a `batch` of 1. */
  accepted?(test: C, transcript: T): boolean;
  /** Equal for results of the same outline. */
  shapeOf(test: C, transcript: T): number;
}
