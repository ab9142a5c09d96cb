// CPU time, which a busy machine does not stretch as it does the wall clock.
import { readFileSync } from 'node:fs';
import { sum } from './group.ts';

/** Linux counts in hundredths of a second. */
const TICK_MS = 10;

/** The processes in which subjects of this one run. */
const subjectProcesses = new Set<number>();

export function countProcess(pid: number): void {
  subjectProcesses.add(pid);
}

/** The CPU time of a process, with that of its children that have ended. Nothing where the system does not tell. */
export function cpuMsOf(pid: number | 'self'): number | undefined {
  try {
    // The second field is a name in parentheses, which may have spaces. The times are the 14th to the 17th.
    const fields = readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ').at(-1)?.split(' ') ?? [];
    return TICK_MS * sum(fields.slice(11, 15), Number);
  } catch {
    return undefined;
  }
}

export function ownCpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The CPU time of this process and of those in which its subjects run. */
export function cpuMs(): number {
  let total = cpuMsOf('self') ?? ownCpuMs();
  for (const pid of subjectProcesses) {
    const used = cpuMsOf(pid);
    // Once it has ended, its time is among ours.
    if (used === undefined) subjectProcesses.delete(pid);
    total += used ?? 0;
  }
  return total;
}

/** A subject that waits uses no CPU time. Wall time counts too, at this share, so that a limit holds for it as well. */
const WALL_SHARE = 1 / 8;

/** Starts a clock for time limits. It gives the milliseconds spent since. */
export function startClock(): () => number {
  const [cpu, wall] = [cpuMs(), performance.now()];
  return () => Math.max(cpuMs() - cpu, WALL_SHARE * (performance.now() - wall));
}
