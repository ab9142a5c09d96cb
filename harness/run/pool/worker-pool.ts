import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker, type WorkerHandle } from './worker-process.ts';

/** Thrown out of whatever was under way when the run was stopped. */
export class Stopped extends Error {}

const MOST_IDLE = 3;

/** Owns every worker of a run, so that none outlives it. */
export class WorkerPool {
  stopped = false;
  /** Is aborted when the run is stopped, for the processes that are no workers. */
  readonly stopping: AbortController = new AbortController();
  /** Its workers are instrumented, unless one is asked to be otherwise. */
  instruments = false;
  /** Its workers run benchmarks. */
  timed = false;
  readonly #workers = new Set<WorkerHandle>();
  readonly #idle: Promise<WorkerHandle | undefined>[] = [];
  /** A folder that lasts as long as the run. */
  readonly scratch: string = mkdtempSync(join(tmpdir(), 'framecheck-'));
  /** By whether they are instrumented. */
  readonly #spares = new Map<boolean, WorkerHandle>();
  #records: string | undefined;
  readonly #make: (() => WorkerHandle) | undefined;

  /** `make` replaces the worker processes, for subjects that run in this process. */
  constructor(make?: () => WorkerHandle) {
    this.#make = make;
  }

  get canInstrument(): boolean {
    return this.#make === undefined;
  }

  /** Workers started from now on record what code they run. Each leaves its record in this folder when it is closed. */
  recordCoverage(): string {
    this.#records = mkdtempSync(join(this.scratch, 'coverage-'));
    return this.#records;
  }

  /** A worker that has had no request. */
  start(memoryMiB: number, instrumented: boolean = this.instruments): WorkerHandle {
    if (this.stopped) throw new Stopped();
    const spare = this.#spares.get(instrumented);
    this.#spares.delete(instrumented);
    if (spare?.alive && spare.memoryMiB === memoryMiB) return spare;
    const worker = this.#make?.() ?? new Worker(memoryMiB, this.scratch, this.#records, instrumented, this.timed);
    this.#workers.add(worker);
    void worker.exited.then(() => this.#workers.delete(worker));
    return worker;
  }

  /**
   * A worker that has been used before, if one is idle and its last subject left nothing behind, and otherwise a new
   * one. Starting a process and warming up its compiled code cost more than checking a small subject does.
   */
  async acquire(memoryMiB: number): Promise<WorkerHandle> {
    for (let next = this.#idle.shift(); next; next = this.#idle.shift()) {
      const worker = await next;
      if (worker?.alive && worker.memoryMiB === memoryMiB && worker.instrumented === this.instruments) return worker;
      void worker?.close();
    }
    return this.start(memoryMiB);
  }

  /** Starts a worker now for a later `start`, so that its start-up overlaps other work. */
  prestart(memoryMiB: number, instrumented: boolean = this.instruments): void {
    if (!this.stopped) this.#spares.set(instrumented, this.start(memoryMiB, instrumented));
  }

  /** Takes back a worker that has no request under way. */
  release(worker: WorkerHandle): void {
    const released = worker.ask({ call: 'close', args: null, oneByOne: false, timeoutMs: 1000 }).catch(() => undefined);
    this.#idle.push(
      released.then((outcome) => {
        if (outcome && !outcome.death && outcome.reply) return worker;
        void worker.close();
        return undefined;
      }),
    );
    // The oldest workers have the most compiled code, so the newest are closed.
    for (const spare of this.#idle.splice(MOST_IDLE)) void spare.then((idle) => idle?.close());
  }

  /** Ends all workers now, and lets no more start. */
  stop(): void {
    this.stopped = true;
    this.stopping.abort();
    for (const worker of this.#workers) worker.kill();
  }

  async closeAll(): Promise<void> {
    this.#spares.clear();
    await Promise.all([...this.#workers].map((worker) => worker.close()));
  }

  async dispose(): Promise<void> {
    await this.closeAll();
    rmSync(this.scratch, { recursive: true, force: true });
  }
}
