import { heartbeat } from './heartbeat.ts';

/** Thrown out of a case that is under way when the time limit passes. The case is not judged. */
export class OutOfTime extends Error {}

let deadline = Number.POSITIVE_INFINITY;

export function isOverdue(): boolean {
  return deadline !== Number.POSITIVE_INFINITY && performance.now() >= deadline;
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

/** Does `work` under a time limit of its own, which the executors and the loop look at as they go. */
export async function within<T>(ms: number, work: () => Promise<T>): Promise<T> {
  const outer = deadline;
  deadline = performance.now() + ms;
  try {
    return await work();
  } finally {
    deadline = outer;
  }
}
