import type { Random } from '../../core/random.ts';
import type { Operand } from '../../coverage/comparison-log.ts';
import type { Group } from '../source.ts';

/** What the fuzzer needs to know of one shape of case. Streams of bytes have one, and buffers another. */
export interface Mutator<C, X, T> {
  /** How many cases to run at once. */
  readonly batch: number;
  seeds(random: Random): Iterable<C>;
  /** A few cases that are like `parent`, some with a part of `other`. */
  mutate(parent: C, other: C, random: Random): C[];
  /**
   * What is worth trying in full on a case that reached new code, given what it compared. `follow` is given those whose
   * own comparisons are worth a look, even if they reach nothing new.
   */
  explore(test: C, compared: readonly [Operand, Operand][], follow: (test: C) => void): Iterable<C>;
  /** Sorts cases into groups for the loop, leaving out those not worth running. `executed` is for the oracle's own runs. */
  group(tests: readonly C[], executed: (test: C) => void): Iterable<Group<C, X, T> | 'flush'>;
  /** Equal for results of the same outline. */
  shapeOf(test: C, transcript: T): number;
}
