import { startClock } from './cpu-time.ts';
import { heartbeat } from './heartbeat.ts';

/** Thrown out of a case that is under way when the time limit passes. The case is not judged. */
export class OutOfTime extends Error {}

interface Limit {
  left(): number;
  /** The wall time until which there is no need to ask, which is dear. */
  safeUntil: number;
  passed: boolean;
}

let limit: Limit | undefined;

export function isOverdue(): boolean {
  if (!limit) return false;
  if (limit.passed || performance.now() < limit.safeUntil) return limit.passed;
  const left = limit.left();
  limit.safeUntil = performance.now() + Math.max(2, left / 4);
  limit.passed = left <= 0;
  return limit.passed;
}

/** The result of `work`, or nothing if the time limit passes before it is done. */
export async function inTime<T>(work: () => T | Promise<T>): Promise<T | undefined> {
  if (isOverdue()) {
    heartbeat.beat();
    return undefined;
  }
  try {
    return await work();
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    throw error;
  }
}

function wallClock(): () => number {
  const start = performance.now();
  return () => performance.now() - start;
}

/** Does `work` under a time limit of its own, which the executors and the loop check as they go. */
export async function within<T>(ms: number, work: () => Promise<T>, clock: 'cpu' | 'wall' = 'cpu'): Promise<T> {
  const outer = limit;
  const spent = Number.isFinite(ms) ? (clock === 'cpu' ? startClock : wallClock)() : undefined;
  limit = spent && { left: () => ms - spent(), safeUntil: 0, passed: false };
  try {
    return await work();
  } finally {
    limit = outer;
  }
}
