// A pipe joins writes that its reader has not yet taken. So a cut reaches a filter only if the next write waits.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** Whether this system shows what a process and its children are doing. */
export const SEES_PROCESSES: boolean = existsSync(`/proc/self/task/${process.pid}/children`);

const LONGEST_MS = 200;
/** Where processes cannot be seen: after the first chunk, which waits for the program to start, and after the others. */
const BLIND_MS = { first: 50, later: 2 };

function isBusy(pid: number | string): boolean {
  try {
    return readdirSync(`/proc/${pid}/task`).some((thread) => {
      const [stat, children] = ['stat', 'children'].map((name) =>
        readFileSync(`/proc/${pid}/task/${thread}/${name}`, 'latin1'),
      );
      return /[RD]/.test(stat[stat.lastIndexOf(')') + 2]) || children.split(' ').filter(Boolean).some(isBusy);
    });
  } catch {
    // It has ended.
    return false;
  }
}

/** Waits until the filter has most likely read what was written: a write wakes it, and it sleeps again for want of more. */
export async function untilRead(pid: number, first: boolean): Promise<void> {
  if (!SEES_PROCESSES) return sleep(first ? BLIND_MS.first : BLIND_MS.later);
  const end = performance.now() + (first ? 5 : 1) * LONGEST_MS;
  do await sleep(1);
  while (isBusy(pid) && performance.now() < end);
}
