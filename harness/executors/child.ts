// Starts, watches and stops every process that framecheck talks to.

import { type ChildProcessWithoutNullStreams, type SpawnSyncReturns, spawn, spawnSync } from 'node:child_process';
import { countProcess } from '../core/cpu-time.ts';
import { heartbeat } from '../core/heartbeat.ts';

export interface Launch {
  /** The program and its arguments. */
  command: readonly string[];
  cwd?: string;
  /** Added to our own environment. */
  env?: Readonly<Record<string, string | undefined>>;
}

interface LaunchOptions {
  /** It leads a process group, so that Ctrl-C does not reach it, and what it starts ends with it. Otherwise it is in ours. */
  group?: boolean;
  /** Pipes besides the three usual ones. */
  morePipes?: number;
  /** The command is one line for the system's shell. */
  shell?: boolean;
  /** How many characters are kept of each end of its stderr. Java puts the cause first, and Python last. */
  kept?: number;
}

export interface Exit {
  code: number | null;
  signal: string | null;
  /** Why it never ran. */
  unstarted?: string;
}

const HAS_GROUPS = process.platform !== 'win32';
/** Something that it started may keep its pipes open, so their closing is waited for only this long. */
const PIPES_MS = 300;

/** As in "exited with code 3". */
export function describeExit({ code, signal, unstarted }: Exit): string {
  if (unstarted) return `could not be started: ${unstarted}`;
  return signal ? `was ended by ${signal}` : `exited with code ${code}`;
}

export class Child {
  readonly process: ChildProcessWithoutNullStreams;
  /** Resolves once it has ended and its output has been read. */
  readonly exited: Promise<Exit>;
  exit: Exit | undefined;
  /** Both ends of what it has written to stderr since this was last emptied. */
  stderr = '';
  readonly #group: boolean;

  constructor({ command: [program, ...args], cwd, env }: Launch, options: LaunchOptions = {}) {
    const { group = false, morePipes = 0, shell, kept = 400 } = options;
    this.#group = group && HAS_GROUPS;
    const stdio = Array<'pipe'>(3 + morePipes).fill('pipe');
    const child = spawn(program, args, { cwd, shell, stdio, env: { ...process.env, ...env }, detached: this.#group });
    this.process = child;
    if (child.pid && !group) countProcess(child.pid);
    // A write to a dead process fails. Its exit is what reports that.
    for (const pipe of child.stdio) pipe?.on('error', () => {});
    child.stderr.on('data', (bytes: Buffer) => {
      if (process.env.FRAMECHECK_SHOW_OUTPUT) process.stderr.write(bytes);
      const all = this.stderr + bytes.toString();
      this.stderr = all.length > 2 * kept ? `${all.slice(0, kept)} … ${all.slice(3 - kept)}` : all;
    });
    this.exited = new Promise((resolve) => {
      const end = (exit: Exit): void => {
        this.exit ??= exit;
        resolve(this.exit);
      };
      child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
        const unstarted = code === 'ENOENT' ? `no program "${program}", or no such working directory` : message;
        end({ code: null, signal: null, unstarted });
      });
      child.on('exit', () => {
        if (this.#group) this.#signal();
        // Output that is waiting is read first, in the turn of the event loop that follows.
        const close = (): unknown => setImmediate(() => child.stdio.map((pipe) => pipe?.destroy()));
        setTimeout(close, PIPES_MS).unref();
      });
      child.on('close', (code, signal) => end({ code, signal }));
    });
  }

  kill(): void {
    if (this.process.exitCode === null && this.process.signalCode === null) this.#signal();
  }

  #signal(): void {
    try {
      if (this.#group && this.process.pid) process.kill(-this.process.pid, 'SIGKILL');
      else this.process.kill('SIGKILL');
    } catch {
      // Nothing is left of it.
    }
  }
}

/** Runs a short command, such as one of git's, and waits for it. */
export function runNow({ command: [program, ...args], cwd, env }: Launch): SpawnSyncReturns<string> {
  return spawnSync(program, args, { cwd, env: { ...process.env, ...env }, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

/** Runs a tool, such as a compiler, to its end. The watchdog does not count this time. `output` is all that it printed. */
export async function runTool(
  launch: Launch,
  limitMs: number,
  { signal, ...options }: LaunchOptions & { signal?: AbortSignal } = {},
): Promise<Exit & { output: string; overdue: boolean }> {
  const child = new Child(launch, options);
  signal?.addEventListener('abort', () => child.kill());
  let [output, overdue] = ['', false];
  for (const pipe of [child.process.stdout, child.process.stderr]) {
    pipe.on('data', (bytes: Buffer) => {
      output = (output + bytes.toString()).slice(-(2 ** 22));
    });
  }
  child.process.stdin.end();
  const beating = setInterval(() => heartbeat.beat(), 200);
  const timer = setTimeout(() => {
    overdue = true;
    child.kill();
  }, limitMs);
  const exit = await child.exited;
  clearInterval(beating);
  clearTimeout(timer);
  return { ...exit, output: output.trim(), overdue };
}
