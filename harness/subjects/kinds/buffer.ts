import type { Script, Value } from '../../core/script.ts';

/** What one call did. A call that returns a buffer, or nothing, has the value `null`. */
export type CallOutcome = { value: Value } | { error: string };

/** The operations that an implementation has, by name. Each takes its buffers first, then its arguments. */
export type BufferOperations = Readonly<Record<string, (...args: never[]) => unknown>>;

/** Runs scripts wherever it likes, such as in another process. */
export interface BufferRunner {
  operations: readonly string[];
  /** For each script, on buffers of its own, one outcome for each call. A call that throws does not end its script. */
  run(scripts: readonly Script[]): Promise<CallOutcome[][]> | CallOutcome[][];
}

/** A buffer implementation under test. */
export interface BufferSubject {
  name: string;
  version?: string;
  /** One sentence for reports. */
  description?: string;
  format: 'buffer';
  /** Its dialect. What is not declared is probed. */
  traits?: Readonly<Record<string, string>>;
  /** A function is called once a script. */
  buffers: (() => BufferOperations) | BufferRunner;
}
