// The cores of a virtual machine can differ in speed by half for seconds on end, and a process tends to stay on its own.
// Subjects that are compared are therefore held to one core, where Linux and its `taskset` allow that.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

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
  if (core !== undefined) spawnSync('taskset', ['-pc', String(core), String(process.pid)], { stdio: 'ignore' });
}
