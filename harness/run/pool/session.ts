import { relative } from 'node:path';
import { NO_FORMAT } from '../../core/format.ts';
import { Problem } from '../../core/problem.ts';
import type { Fault } from '../../core/transcript.ts';
import type { Args, Call, Limits, Opening, Reply } from '../worker/protocol.ts';
import type { Tool, ToolArgs, ToolName, ToolReply } from '../worker/tools/registry.ts';
import { Stopped, type WorkerPool } from './worker-pool.ts';
import type { Outcome, WorkerHandle } from './worker-process.ts';

export const LOAD_TIMEOUT_MS = 20_000;

export interface AskOptions {
  /** Have the worker report each case, so that a death names the case. */
  oneByOne?: boolean;
  /** Use a fraction of the time limit, to search for a hang that has already been seen under the whole of it. */
  shortTimeout?: boolean;
  /** The request counts branches, so a plain worker will not do. */
  counting?: boolean;
}

/** Only a hang that is a silence can be sought with a short limit. That would cut off a flood or a growth in memory. */
export function isSilence(fault: Fault | undefined): boolean {
  return fault?.kind === 'hang' && fault.site === undefined;
}

/** What the sessions of one subject have in common. */
export interface SessionContext {
  pool: WorkerPool;
  limits: Limits;
  opening: Opening;
  meter: Meter;
  /** Its new workers are instrumented, even where the pool's are not. */
  instrument?: boolean;
  /** Its worker runs other subjects too, so a problem may be any one's. */
  shared?: boolean;
  /** How long its checks may take. Shrinking what they found may take as long again. */
  timeLimitMs?: number;
  /** When all work is to end, by `performance.now()`. Shrinking gets less time as that comes near. */
  deadline?: number;
}

export const DEFAULT_TIME_LIMIT_MS = 60_000;

/** Measures the wall time during which any worker is busy with a subject. */
export class Meter {
  /** What all its requests have taken, by the clock of time limits. */
  spentMs = 0;
  #past = 0;
  #busy = 0;
  #since = 0;

  /** Work that is under way counts: the workers of a campaign are never all idle at once. */
  get seconds(): number {
    return this.#past + (this.#busy ? (performance.now() - this.#since) / 1000 : 0);
  }

  async time<T extends { spentMs?: number }>(work: Promise<T>): Promise<T & { spentMs: number }> {
    const start = performance.now();
    if (this.#busy++ === 0) this.#since = start;
    try {
      const done = await work;
      const { spentMs = (performance.now() - start) / 2 } = done;
      this.spentMs += spentMs;
      return { ...done, spentMs };
    } finally {
      if (--this.#busy === 0) this.#past += (performance.now() - this.#since) / 1000;
    }
  }
}

/** The last two requests that each worker has had, for any subject, apart from opening it. */
const histories = new WeakMap<WorkerHandle, Call[]>();

/** One line of work on one subject. It starts a worker when it needs one, and another when that dies. */
export class Session {
  /** What its own requests have taken, by the clock of time limits. */
  spentMs = 0;
  readonly #context: SessionContext;
  #worker: WorkerHandle | undefined;
  /** Only the first worker may be a used one. Later ones are there to confirm something, or follow a death. */
  #pristine = false;

  constructor(context: SessionContext) {
    this.#context = context;
  }

  get timeLimitMs(): number {
    const { timeLimitMs = DEFAULT_TIME_LIMIT_MS, deadline = Number.POSITIVE_INFINITY } = this.#context;
    // The other half is for confirming what was shrunk.
    return Math.min(timeLimitMs, Math.max(0, deadline - performance.now()) / 2);
  }

  /** Starts to count down from `ms`, by the clock of time limits. The function gives what is left. */
  countdown(ms: number): () => number {
    const { meter, deadline = Number.POSITIVE_INFINITY } = this.#context;
    const end = meter.spentMs + ms;
    return () => Math.min(end - meter.spentMs, deadline - performance.now());
  }

  /** Whether a probe is all that has ever run in its worker. */
  get hasOnlyProbed(): boolean {
    return !!this.#worker?.alive && String(histories.get(this.#worker)) === 'probe';
  }

  /** Whether its subject has a format. */
  get modelled(): boolean {
    return this.#context.opening.subject.format !== NO_FORMAT;
  }

  /** Whether its subject takes each input whole. */
  get isOneShot(): boolean {
    return this.#context.opening.profile?.style === 'one-shot';
  }

  /** Whether its subject is compared with another version. */
  get hasBase(): boolean {
    return this.#context.opening.peer?.relation === 'version';
  }

  /** Calls a method of one of the worker's tools. */
  use<T extends ToolName, M extends keyof Tool<T> & string>(
    tool: T,
    method: M,
    args: ToolArgs<Tool<T>[M]>,
    options?: AskOptions,
  ): Promise<Outcome<ToolReply<Tool<T>[M]>>> {
    return this.ask('use', { tool, method, args }, options) as Promise<Outcome<ToolReply<Tool<T>[M]>>>;
  }

  async ask<C extends Call>(
    call: C,
    args: Args<C>,
    { oneByOne = false, shortTimeout = false, counting = false }: AskOptions = {},
  ): Promise<Outcome<Reply<C>>> {
    const { pool, limits, opening, meter } = this.#context;
    const quick = shortTimeout && ['fast', 'async', undefined].includes(opening.profile?.pace);
    const timeoutMs = quick ? Math.min(limits.timeoutMs, Math.max(200, limits.timeoutMs / 10)) : limits.timeoutMs;
    const instrumented = counting || (call !== 'confirm' && (this.#context.instrument || pool.instruments));
    const needsProbes = pool.canInstrument && (counting || (call === 'explain' && pool.instruments));
    if (needsProbes && !(this.#worker?.instrumented ?? pool.instruments)) this.close();
    try {
      const worker = this.#worker?.alive ? this.#worker : await this.#start(instrumented, call);
      histories.set(worker, [...(histories.get(worker) ?? []).slice(-1), call]);
      const outcome = await meter.time(worker.ask({ call, args, oneByOne, timeoutMs }));
      this.spentMs += outcome.spentMs;
      if (pool.stopped) throw new Stopped();
      return outcome;
    } catch (error) {
      if (pool.stopped) throw new Stopped();
      if (!(error instanceof Problem) || this.#context.shared) throw error;
      throw new Problem(`${relative('', opening.subject.file)}: subject "${opening.subject.name}": ${error.message}`);
    }
  }

  /** Starts the worker that a finding will be confirmed in. */
  prepareToConfirm(): void {
    this.#context.pool.prestart(this.#context.limits.memoryMiB, false);
  }

  /** The next request gets a process in which no case has run. */
  close(): void {
    if (this.#worker?.alive) this.#context.pool.release(this.#worker);
    this.#pristine = true;
    this.#worker = undefined;
  }

  /** A finding is confirmed on the subject's code as it was written, which is not `instrumented`. */
  async #start(instrumented: boolean, call: Call): Promise<WorkerHandle> {
    const { pool, limits, opening } = this.#context;
    this.#worker = this.#pristine ? pool.start(limits.memoryMiB, instrumented) : await pool.acquire(limits.memoryMiB);
    this.#pristine = true;
    const { death } = await this.#worker.ask({
      call: 'open',
      // A probe runs the same cases, whether or not another has been made.
      args: call === 'probe' ? { ...opening, profile: undefined } : opening,
      oneByOne: false,
      timeoutMs: LOAD_TIMEOUT_MS,
    });
    if (death) throw new Problem(`could not be loaded: it ${death.fault.summary}`);
    return this.#worker;
  }
}
