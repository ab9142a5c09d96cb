// How much memory the worker holds.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: (() => void) | undefined;

/** With the garbage that has not been collected yet. */
export function inUse(): number {
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** Otherwise another thread frees the array buffers, and only a second collection waits for it. */
const FREES_AT_ONCE = process.execArgv.includes('--single-threaded-gc');

/** What is still reachable. */
export function retained(): number {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc');
  }
  collect?.();
  if (!FREES_AT_ONCE) collect?.();
  return inUse();
}
