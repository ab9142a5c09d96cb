import type { Case } from '../../core/case.ts';
import type { Random } from '../../core/random.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import type { Failure } from '../../engine/runner.ts';
import type { Operand } from '../../subjects/instrument/runtime.ts';

/** Told of each case as it finishes. */
export interface Witness {
  /** While the counters hold what this case alone executed. */
  executed(test: Case): void;
  /** `shape` is equal for results of the same outline. `failure` is worked out only if it is asked for. */
  judged(test: Case, shape: number, failure: (() => Failure) | undefined): void;
}

/** What the fuzzer needs to know of one kind of case. Streams of bytes have one, and buffers another. */
export interface Arena {
  /** How many cases to hand to `run` at once. */
  readonly batch: number;
  seeds(random: Random): Iterable<Case>;
  /** A few cases that are like `parent`, some with a part of `other`. */
  mutate(parent: Case, other: Case, random: Random): Case[];
  /** What is worth trying in full on a case that reached new code, given what it compared. `follow` is given those whose own comparisons are worth a look, even if they reach nothing new. */
  explore(test: Case, compared: readonly [Operand, Operand][], follow: (test: Case) => void): Iterable<Case>;
  run(tests: readonly Case[], witness: Witness): Promise<void>;
  store(test: Case): StoredCase;
}
