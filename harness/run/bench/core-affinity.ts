import { readFileSync } from 'node:fs';
import { runNow } from '../../executors/child.ts';

/** The core that this process last ran on, which is sure to be one that it may use. */
export function presentCore(): number | undefined {
  try {
    // The 39th field. The second is a name in parentheses, which may have spaces.
    const core = Number(readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1)?.split(' ')[36]);
    return Number.isInteger(core) ? core : undefined;
  } catch {
    return undefined;
  }
}

/** Holds this process's main thread to a core, if it can. */
export function holdTo(core: number | undefined): void {
  if (core !== undefined) runNow({ command: ['taskset', '-pc', String(core), String(process.pid)] });
}
