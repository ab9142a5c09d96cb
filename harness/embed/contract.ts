import type { Result } from '../core/result.ts';
import type { Config } from '../run/settings/contract.ts';
import type { Subject } from '../subjects/contract.ts';
import type { BufferSubject } from '../subjects/kinds/buffer.ts';

/** A subject, or the path or URL of a subject file. `O` is the type of its format's options. */
export type Checkable<O, Chunk> = Subject<O, Chunk> | BufferSubject | string | URL;

/** As in a config. Paths are relative to the working directory. `jobs` and `memory` apply only to a subject file. */
export type CheckOptions = Pick<
  Config,
  'checks' | 'seed' | 'effort' | 'timeLimit' | 'timeout' | 'vectors' | 'regressions' | 'baseline' | 'jobs' | 'memory'
>;

/** A subject has findings. The message shows each with its shrunk case. */
export class FindingsError extends Error {
  override name = 'FindingsError';
  declare readonly result: Result;

  constructor(message: string, result: Result) {
    super(message);
    // A test runner prints every enumerable field of an error, which would bury the message.
    Object.defineProperty(this, 'result', { value: result });
  }
}
