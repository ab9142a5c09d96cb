import { setTimeout as sleep } from 'node:timers/promises';
import { heartbeat } from '../../core/heartbeat.ts';
import { turn } from '../wait.ts';

/** The longest that a silent server is waited for. */
export const LONGEST_MS = 1000;

/** Lets a server read what was sent. One in the worker needs no time for that, only turns of the event loop. */
export async function pause(ms: number): Promise<void> {
  if (ms) await sleep(ms);
  await turn();
  await turn();
  heartbeat.beat();
}

/** Waits for something that a socket's events bring about. */
export class Waiter {
  #wake: (() => void) | undefined;

  /** Something has happened on the socket. */
  notify(): void {
    this.#wake?.();
  }

  /** Whether `holds` came true before `quietMs` passed with nothing happening. */
  async until(holds: () => boolean, quietMs: number): Promise<boolean> {
    // In slices, so that the watchdog hears from us, and a process that was starved does not run out of time.
    for (let left = quietMs; !holds() && left > 0; ) {
      const slice = Math.min(left, 25);
      const stirred = await new Promise<boolean>((resolve) => {
        const timer = setTimeout(() => setImmediate(resolve, false), slice);
        this.#wake = () => {
          clearTimeout(timer);
          resolve(true);
        };
      });
      left = stirred ? quietMs : left - slice;
      if (!stirred) heartbeat.beat();
    }
    return holds();
  }
}
