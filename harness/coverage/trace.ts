// What an executor can show of the code that one case ran.
import type { LineRange, SourceLine } from '../core/explanation.ts';

/** One way through the code. From `line` to `endLine` is what runs when it is taken. `file` is absolute. */
export interface CodeBranch extends LineRange {
  /** The same in every process, and when lines move. */
  id: string;
  /** The line of each of its own operations, where the instrumenter knows them. */
  operations?: readonly number[];
  /** For a guard: the id of the branch whose rest it skips. */
  leaves?: string;
}

export interface Trace {
  /** How often each branch was taken. */
  counts: Map<CodeBranch, number>;
  /** The branches in order: one list for making the instance, one for each chunk, and one for the end of input. */
  order?: CodeBranch[][];
  /** The calls that turned bytes which are not whole characters into text. */
  garbled?: SourceLine[];
  /** In a trace that was given a `most`: the calls that copied much, the busiest first. */
  copiers?: SourceLine[];
  /** In such a trace: the branch after which most of the time passed, as it does in a regular expression or in C. */
  slowest?: CodeBranch;
}

export interface Coverage {
  /** What `work` runs. With `most`, the subject is stopped by an exception after that many branches. */
  trace(work: () => Promise<unknown>, most?: number): Promise<Trace>;
  /** All the branches of a file, taken or not. Each is the same object in every trace. */
  branchesIn(file: string): readonly CodeBranch[];
}

/** Set during a trace, and called before each chunk and before the end of input. */
export const tracing: { onCall?: () => void } = {};
