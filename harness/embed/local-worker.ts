import { startClock } from '../core/cpu-time.ts';
import { Fatal } from '../core/fatal.ts';
import { hosting } from '../executors/host.ts';
import { interruptWait } from '../executors/wait.ts';
import type { Death, Outcome, WorkerHandle } from '../run/pool/worker-process.ts';
import { type Call, type Reply, type Request, timeoutFor } from '../run/worker/protocol.ts';
import { Service } from '../run/worker/service.ts';
import { LocalHost } from './local-host.ts';

/** A worker in this very process, for a subject that no other could load. Its requests must not overlap with another's. */
export class LocalWorker implements WorkerHandle {
  readonly memoryMiB = 0;
  readonly instrumented = false;
  readonly exited: Promise<void>;
  alive = true;
  readonly #journal = { step: 0 };
  readonly #service: Service;
  #exit = (): void => {};

  constructor(subject: unknown) {
    this.#service = new Service(this.#journal, async () => subject);
    this.exited = new Promise((resolve) => {
      this.#exit = resolve;
    });
  }

  async ask<C extends Call>({ call, args, oneByOne, timeoutMs }: Request<C>): Promise<Outcome<Reply<C>>> {
    // A new one costs nothing, so none is kept for another use.
    if (call === 'close') return { reply: false as Reply<C>, cases: 0 };
    const service = this.#service;
    const { runner } = service;
    const before = runner?.cases ?? 0;
    const spent = startClock();
    const cases = (): number => (runner?.cases ?? 0) - before;
    const trail: Omit<Death, 'fault'> = { step: 0, failures: [] };
    let giveUp = (_fatal: Fatal): void => {};
    const silence = new Promise<never>((_, reject) => {
      giveUp = reject;
    });
    const host = new LocalHost(timeoutMs, (fatal) => {
      interruptWait(fatal);
      giveUp(fatal);
    });
    if (runner) {
      runner.oneByOne = oneByOne;
      runner.onCase = (test) => {
        // Work that was given up may yet wake, and must go no further.
        if (!this.alive) throw new Error('This worker is gone');
        host.limitMs = timeoutFor(test, timeoutMs);
        if (oneByOne) Object.assign(trail, { test, step: this.#journal.step });
      };
    }
    service.onFailure = oneByOne ? (failure) => trail.failures.push(failure) : undefined;
    hosting.host = host;
    try {
      return {
        reply: (await Promise.race([service[call](args as never), silence])) as Reply<C>,
        cases: cases(),
        spentMs: spent(),
      };
    } catch (error) {
      if (!(error instanceof Fatal)) throw error;
      this.kill();
      return { death: { ...trail, fault: error.fault }, cases: cases() };
    } finally {
      host.close();
      hosting.host = undefined;
    }
  }

  async close(): Promise<void> {
    this.kill();
  }

  kill(): void {
    this.alive = false;
    this.#exit();
  }
}
