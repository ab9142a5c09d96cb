import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { Fatal } from '../../core/fatal.ts';
import { heartbeat, SLOT } from '../../core/heartbeat.ts';
import { isRecord, Problem } from '../../core/problem.ts';
import type { Launch } from '../child.ts';
import { Child, describeExit } from '../child.ts';

const MAX_LINE_BYTES = 256 * 2 ** 20;

const LOADING = /^\{\s*"loading"\s*:\s*true\s*\}\s*$/;
/** At four a second, a process that never stops loading is a hang after a minute. */
const MOST_NOTICES = 240;

const FLUSH = 'Does it flush stdout after each line?';

/** A subject's process. It is in the worker's process group, so it ends when the worker does. */
export class Connection {
  readonly #child: Child;
  readonly #lines: string[] = [];
  #parts: Buffer[] = [];
  #held = 0;
  #answers = 0;
  #notices = 0;
  #silence: NodeJS.Timeout | undefined;
  #ended: Error | undefined;
  #wake: (() => void) | undefined;

  constructor(launch: Launch) {
    this.#child = new Child(launch);
    this.#child.process.stdout.on('data', (bytes: Buffer) => this.#take(bytes));
    void this.#child.exited.then((exit) => {
      const how = `its process ${describeExit(exit)}`;
      this.#end(exit.unstarted ? new Problem(how) : this.#crash(how, 'exit'));
    });
  }

  /** Sends a request, if there is one, and returns the next message. */
  async exchange(request?: object): Promise<Record<string, unknown>> {
    if (request && this.#lines.length) throw this.#garbage(this.#lines[0]);
    if (request) this.#child.process.stdin.write(`${JSON.stringify(request)}\n`);
    if (request) this.#child.stderr = '';
    this.#silence = this.#answers++ < 2 ? this.#watchForSilence(request !== undefined) : undefined;
    this.#hold(true);
    while (!this.#lines.length && !this.#ended) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    clearTimeout(this.#silence);
    this.#silence = undefined;
    this.#hold(false);
    const line = this.#lines.shift();
    if (line === undefined) throw this.#ended;
    try {
      const message: unknown = JSON.parse(line.replace(/^\ufeff/, ''));
      if (isRecord(message)) return message;
    } catch {
      // Reported below, with the line itself.
    }
    throw this.#garbage(line);
  }

  /** The most address space that the process has had, where the system tells. */
  get peakBytes(): number | undefined {
    try {
      const kib = /VmPeak:\s*(\d+)/.exec(readFileSync(`/proc/${this.#child.process.pid}/status`, 'latin1'))?.[1];
      return kib === undefined ? undefined : 1024 * Number(kib);
    } catch {
      return undefined;
    }
  }

  close(): void {
    this.#child.kill();
  }

  /** If its first lines do not come, the likeliest cause is a buffer. This says so just before the watchdog would end the worker. */
  #watchForSilence(asked: boolean): NodeJS.Timeout | undefined {
    const limitMs = heartbeat.shared[SLOT.limitMs];
    if (!limitMs) return undefined;
    const summary = `made no progress for ${limitMs / 1000} s, and has answered no request. ${FLUSH}`;
    const cause = asked
      ? new Fatal({ kind: 'hang', summary })
      : new Problem(`it has not announced itself in ${limitMs / 1000} s. ${FLUSH}`);
    return setTimeout(() => this.#end(cause), asked ? 1.8 * limitMs : limitMs);
  }

  /** Between requests the process does not keep the event loop busy, so the worker can tell when it is idle. */
  #hold(busy: boolean): void {
    const { stdin, stdout, stderr, pid = 0 } = this.#child.process;
    heartbeat.shared[SLOT.awaitedPid] = busy ? pid : 0;
    for (const handle of [this.#child.process, stdin as Socket, stdout as Socket, stderr as Socket])
      handle[busy ? 'ref' : 'unref']();
  }

  #take(bytes: Buffer): void {
    let start = 0;
    for (let end = bytes.indexOf(0x0a); end >= 0 && this.#lines.length < 16; end = bytes.indexOf(0x0a, start)) {
      const line = Buffer.concat([...this.#parts, bytes.subarray(start, end)]).toString();
      if (LOADING.test(line)) this.#allowForLoading();
      else if (line.trim()) this.#lines.push(line);
      [this.#parts, this.#held, start] = [[], 0, end + 1];
    }
    this.#parts.push(bytes.subarray(start));
    this.#held += bytes.length - start;
    if (this.#held > MAX_LINE_BYTES) {
      this.#parts = [];
      this.#end(this.#crash(`its process wrote a line of over ${MAX_LINE_BYTES / 2 ** 20} MiB`, 'garbage'));
      this.close();
    }
    if (this.#lines.length) this.#wake?.();
  }

  #allowForLoading(): void {
    if (this.#notices++ >= MOST_NOTICES) return;
    heartbeat.beat();
    this.#silence?.refresh();
  }

  #garbage(line: string): Fatal {
    return this.#crash(
      `its process wrote ${JSON.stringify(line.slice(0, 80))} to stdout, which is for the protocol alone`,
      'garbage',
    );
  }

  #crash(what: string, site: string): Fatal {
    const said = this.#child.stderr.trim();
    return new Fatal({ kind: 'crash', summary: said ? `${what}. Its stderr: ${said}` : what, site });
  }

  #end(cause: Error): void {
    this.#ended ??= cause;
    this.#wake?.();
  }
}
