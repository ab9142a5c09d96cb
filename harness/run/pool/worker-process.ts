import type { Duplex } from 'node:stream';
import { fileURLToPath } from 'node:url';
import type { Case } from '../../core/case.ts';
import type { Failure } from '../../core/failure.ts';
import { Problem } from '../../core/problem.ts';
import type { Fault } from '../../core/transcript.ts';
import type { Exit } from '../../executors/child.ts';
import { Child } from '../../executors/child.ts';
import {
  type Call,
  CHANNEL_FD,
  EXIT_REPORT_FD,
  type ExitReport,
  type Message,
  pack,
  type Reply,
  type Request,
  unpack,
} from '../worker/protocol.ts';

/** How a worker died. The case that it was running, and the failures before it, are known only under `oneByOne`. */
export interface Death {
  fault: Fault;
  test?: Case;
  step: number;
  failures: Failure[];
}

/** `spentMs` is by the clock of time limits. A worker that has died cannot tell it. */
export type Outcome<R> = { cases: number; spentMs?: number } & ({ reply: R; death?: undefined } | { death: Death });

/** What a pool needs of a worker. */
export type WorkerHandle = Pick<Worker, 'memoryMiB' | 'instrumented' | 'exited' | 'alive' | 'ask' | 'close' | 'kill'>;

/** A request under way, with what the worker has reported of it so far. */
interface Pending {
  progress: Omit<Death, 'fault'>;
  cases: number;
  resolve(outcome: Outcome<unknown>): void;
  reject(problem: Problem): void;
}

const IS_NODE_20 = process.versions.node.startsWith('20.');

/** By default, V8's optimising compiler and its collector's threads take as much CPU time in a short run as the run itself. */
const SHORT_RUN = [
  '--single-threaded-gc',
  '--no-flush-bytecode',
  '--initial-old-space-size=64',
  IS_NODE_20 ? '--interrupt-budget=1200000' : '--invocation-count-for-turbofan=20000',
];

const MAIN = fileURLToPath(new URL('../worker/main.js', import.meta.url));

/** The supervisor's end of one worker process. One request is under way at a time. */
export class Worker {
  readonly memoryMiB: number;
  /** It counts the branches that its subjects take. */
  readonly instrumented: boolean;
  readonly exited: Promise<void>;
  readonly #child: Child;
  readonly #channel: Duplex;
  /** How long it is given to exit. Writing coverage takes a while. */
  readonly #graceMs: number;
  #inbox: Buffer[] = [];
  #held = 0;
  #needed = 4;

  #exitReport = '';
  #ended: ExitReport | undefined;
  #pending: Pending | undefined;

  /** `scratch` is a folder that the workers of one run share. `records` is where V8 leaves its coverage. */
  constructor(memoryMiB: number, scratch: string, records?: string, instrumented = false, timed = false) {
    this.instrumented = instrumented;
    this.memoryMiB = memoryMiB;
    this.#graceMs = records ? 15_000 : 3000;
    const command = [
      process.execPath,
      `--max-old-space-size=${memoryMiB + 256}`,
      '--min-semi-space-size=8',
      // A decoder that reads memory which it never wrote then fails the same way each time, and a baseline holds.
      ...(timed ? [] : ['--zero-fill-buffers', ...SHORT_RUN]),
      // For subjects/loader/install.ts.
      ...(IS_NODE_20 ? ['--expose-internals'] : []),
      MAIN,
      String(memoryMiB),
      ...(instrumented ? ['instrument'] : []),
    ];
    const env = { FRAMECHECK_SCRATCH: scratch, ...(records && { NODE_V8_COVERAGE: records }) };
    this.#child = new Child({ command, env }, { group: true, morePipes: 2, kept: 8192 });
    const { stdio, stdin, stdout } = this.#child.process;
    stdin.end();
    stdout.on('data', (bytes: Buffer) => process.env.FRAMECHECK_SHOW_OUTPUT && process.stderr.write(bytes));
    this.#channel = stdio[CHANNEL_FD] as Duplex;
    this.#channel.on('data', (bytes: Buffer) => this.#onData(bytes));
    stdio[EXIT_REPORT_FD]?.on('data', (bytes: Buffer) => {
      this.#exitReport += bytes.toString();
    });
    this.exited = this.#child.exited.then((exit) => {
      this.#ended = this.#causeOfDeath(exit);
      this.#failPending(this.#ended);
    });
  }

  get alive(): boolean {
    return this.#ended === undefined;
  }

  ask<C extends Call>(request: Request<C>): Promise<Outcome<Reply<C>>> {
    return new Promise((resolve, reject) => {
      this.#pending = { progress: { step: 0, failures: [] }, cases: 0, resolve: resolve as Pending['resolve'], reject };
      if (this.#ended) this.#failPending(this.#ended);
      else this.#channel.write(pack(request));
    });
  }

  /** Lets the process exit by itself, which is what writes its coverage, and ends it if it does not. */
  close(): Promise<void> {
    if (this.#channel.writable) this.#channel.end(pack(null));
    const timer = setTimeout(() => this.kill(), this.#graceMs);
    return this.exited.then(() => clearTimeout(timer));
  }

  kill(): void {
    this.#child.kill();
  }

  #onData(bytes: Buffer): void {
    this.#inbox.push(bytes);
    this.#held += bytes.length;
    if (this.#held < this.#needed) return;
    let rest = Buffer.concat(this.#inbox);
    for (;;) {
      this.#needed = rest.length < 4 ? 4 : 4 + rest.readUInt32BE();
      if (rest.length < this.#needed) break;
      this.#onMessage(unpack(rest.subarray(4, this.#needed)));
      rest = rest.subarray(this.#needed);
    }
    this.#inbox = [rest];
    this.#held = rest.length;
  }

  #onMessage(message: Message): void {
    const pending = this.#pending;
    if (!pending) return;
    if ('failure' in message) pending.progress.failures.push(message.failure);
    else if ('running' in message) {
      pending.progress.test = message.running;
      pending.progress.step = message.step;
      pending.cases = message.cases;
    } else {
      this.#pending = undefined;
      if ('problem' in message) pending.reject(new Problem(message.problem));
      else pending.resolve(message);
    }
  }

  /** Ends the request under way, if there is one, with the worker's death. */
  #failPending(report: ExitReport): void {
    const pending = this.#pending;
    this.#pending = undefined;
    if ('problem' in report) pending?.reject(new Problem(report.problem));
    else pending?.resolve({ death: { ...pending.progress, fault: report.fault }, cases: pending.cases });
  }

  #causeOfDeath({ code, signal, unstarted }: Exit): ExitReport {
    if (unstarted) return { problem: `could not start a worker: ${unstarted}` };
    const [line, more] = this.#exitReport.split('\n');
    if (more !== undefined) return JSON.parse(line);
    if (
      /heap out of memory|Allocation failed|invalid (array|table) (size|length)|Fatal JavaScript (invalid size|out of memory)/.test(
        this.#child.stderr,
      )
    ) {
      return { fault: { kind: 'memory', summary: 'ran out of heap memory' } };
    }
    const summary =
      signal === 'SIGABRT'
        ? 'aborted the process'
        : signal
          ? `the process was ended by ${signal}`
          : `exited the process with code ${code}`;
    return { fault: { kind: 'crash', summary, site: signal ?? 'exit' } };
  }
}
