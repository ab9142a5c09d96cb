import { Worker } from 'node:worker_threads';
import { heartbeat, SLOT } from '../../core/heartbeat.ts';
import { describeThrown } from '../../core/thrown.ts';
import { CutOff } from '../../coverage/runaways.ts';
import { graveFaultAt, originOf } from '../../coverage/stacks.ts';
import { exitWith } from './channel.ts';
import type { Journal } from './journal.ts';

/** A case may print this much, and a kilobyte more for each byte of its input. */
const OUTPUT_LIMIT = 16 * 2 ** 20;

/** Turns the ways in which a subject can wreck its process into last words. */
export class Guards {
  #outputLeft = OUTPUT_LIMIT;
  #forInputMiB = 0;

  constructor(memoryMiB: number, journal: Journal) {
    this.markResident(256);
    heartbeat.shared[SLOT.memoryMiB] = memoryMiB;
    const workerData = { shared: heartbeat.shared, memoryMiB, supervisor: process.ppid };
    new Worker(new URL('./watchdog.js', import.meta.url), { workerData, execArgv: [] }).unref();

    const uncaught = (what: string, error: unknown): never =>
      exitWith({
        fault: graveFaultAt(error) ?? {
          kind: 'crash',
          summary: `${what}: ${describeThrown(error)}`,
          ...originOf(error),
        },
      });
    process.on('uncaughtException', (error) => {
      if (!(error instanceof CutOff)) uncaught('threw where nothing can catch it', error);
    });
    process.on('unhandledRejection', (error, promise) => {
      if (error instanceof CutOff) return;
      journal.blame(promise);
      uncaught('left a rejected promise unhandled', error);
    });

    // What a subject prints is dropped: a log line for each of 100,000 cases helps nobody.
    const swallow = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      this.#outputLeft -= chunk.length + 16;
      if (this.#outputLeft < 0)
        exitWith({ fault: { kind: 'hang', summary: 'flooded its standard output or error', site: 'output' } });
      const done = rest.at(-1);
      if (typeof done === 'function') queueMicrotask(() => done());
      return true;
    };
    if (process.env.FRAMECHECK_SHOW_OUTPUT) return;
    process.stdout.write = swallow;
    process.stderr.write = swallow;
  }

  beginCase(inputLength: number): void {
    this.#outputLeft = OUTPUT_LIMIT + 1024 * inputLength;
  }

  /** The harness and each version of the subject hold copies of a long input, and the collector is slow to free them. */
  allowFor(inputLength: number): void {
    const more = Math.max(0, 24 * (inputLength >> 20) - this.#forInputMiB);
    heartbeat.shared[SLOT.residentMiB] += more;
    this.#forInputMiB += more;
  }

  /** Memory counts from here. */
  markResident(allowanceMiB = 0): void {
    this.#forInputMiB = 0;
    heartbeat.shared[SLOT.residentMiB] = Math.ceil(process.memoryUsage.rss() / 2 ** 20) + allowanceMiB;
  }
}
