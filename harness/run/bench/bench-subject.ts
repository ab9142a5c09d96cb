import type { Profile } from '../../executors/profile.ts';
import { Meter, Session } from '../pool/session.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { Outcome } from '../pool/worker-process.ts';
import type { Limits, Opening, SubjectInfo } from '../worker/protocol.ts';
import type { ToolArgs, ToolReply } from '../worker/tools/registry.ts';
import type { Wrong } from './job.ts';
import type { Stopwatch } from './stopwatch.ts';

function isWrong(reply: unknown): reply is Wrong {
  return typeof reply === 'object' && reply !== null && 'wrong' in reply;
}

/** One subject of a benchmark, in a worker that has run no other. */
export class BenchSubject {
  readonly info: SubjectInfo;
  readonly meter: Meter = new Meter();
  readonly notes: Set<string> = new Set();
  /** The workloads that suit it and that it gets wrong. */
  readonly failed: Set<string> = new Set();
  /** The failed workloads, and those on which it is too slow to measure. */
  readonly unmeasured: Set<string> = new Set();
  /** The kinds of workload, such as `decode`, that its present worker has warmed up. */
  readonly warm: Set<string> = new Set();
  profile: Profile | undefined;
  readonly #session: Session;
  readonly #opening: Opening;

  constructor(info: SubjectInfo, pool: WorkerPool, limits: Limits) {
    this.info = info;
    this.#opening = { subject: info, vectors: [], effort: 1 };
    this.#session = new Session({ pool, limits, opening: this.#opening, meter: this.meter });
    this.#session.close();
    for (const note of [info.absent, info.note]) if (note) this.notes.add(note);
  }

  /** Learns its dialect, and then leaves that worker: probes feed it odd input, which would shape the compiled code. */
  async probe(): Promise<void> {
    const probed = this.#unlessWrong('any workload', await this.#session.ask('probe', { checks: [] }));
    this.profile = probed?.profile;
    this.#opening.profile = this.profile;
    this.close();
  }

  /** Resolves to undefined, and adds a note, if the output was wrong or the worker died. */
  async ask<M extends keyof Stopwatch>(
    workload: string,
    method: M,
    args: ToolArgs<Stopwatch[M]>,
  ): Promise<Exclude<ToolReply<Stopwatch[M]>, Wrong> | undefined> {
    return this.#unlessWrong(workload, await this.#session.use('bench', method, args));
  }

  #unlessWrong<R>(workload: string, outcome: Outcome<R>): Exclude<R, Wrong> | undefined {
    const reply = outcome.death ? { wrong: outcome.death.fault.summary } : outcome.reply;
    if (!isWrong(reply)) return reply as Exclude<R, Wrong>;
    this.leaveOut(workload, reply.wrong);
    this.failed.add(workload);
    return undefined;
  }

  leaveOut(workload: string, why: string): void {
    this.notes.add(`no figure for ${workload}: ${why}`);
    this.unmeasured.add(workload);
  }

  close(): void {
    this.warm.clear();
    this.#session.close();
  }
}
