import { heartbeat } from '../core/heartbeat.ts';
import { hosting } from './host.ts';
import type { Recorder } from './local/recorder.ts';

export type Waited = 'met' | 'idle' | 'timeout';

export interface Wait {
  /** Ends the wait, when it holds after a change to `recorder`. */
  until?: () => boolean;
  recorder?: Recorder;
  /** End when the event loop has nothing left to do: then nothing more can come. */
  orIdle: boolean;
  /** Without a limit, the watchdog ends a wait that never does. */
  limitMs?: number;
}

const TICK_MS = 5;
// A subject's test double may replace the globals.
const { setImmediate, setInterval } = globalThis;

interface Waiting {
  finish(how: Waited | Error): void;
  orIdle: boolean;
  ticksLeft: number;
}

let current: Waiting | undefined;
let ticker: NodeJS.Timeout | undefined;

/** One timer serves all waits. Limits count its ticks, so a starved or suspended process does not run out of time. */
function start(): NodeJS.Timeout {
  process.on('beforeExit', () => {
    const waiting = current;
    if (waiting?.orIdle) setImmediate(() => waiting.finish('idle'));
  });
  return setInterval(() => {
    if (current?.orIdle && hosting.host) pollIdle(current, 1);
    if (!current || current.ticksLeft === Number.POSITIVE_INFINITY) return;
    heartbeat.beat();
    if (--current.ticksLeft <= 0) current.finish('timeout');
  }, TICK_MS).unref();
}

/** In a host, the loop counts as dry once this many turns in a row have found nothing of the subject's. */
function pollIdle(waiting: Waiting, turns: number): void {
  setImmediate(() => {
    if (current !== waiting || hosting.host?.busy() !== false) return;
    if (turns > 0) pollIdle(waiting, turns - 1);
    else waiting.finish('idle');
  });
}

/** Makes the wait under way, if there is one, throw `error`. */
export function interruptWait(error: Error): void {
  current?.finish(error);
}

/** Starts the shared timer now, so that it is not taken for a timer of whichever case waits first. */
export function prepareToWait(): void {
  ticker ??= start();
}

/** Waits for a subject. Only one wait is under way at a time. */
export function wait({ until, recorder, orIdle, limitMs = Number.POSITIVE_INFINITY }: Wait): Promise<Waited> {
  prepareToWait();
  if (!orIdle) ticker?.ref();
  return new Promise((resolve, reject) => {
    const waiting: Waiting = {
      orIdle,
      ticksLeft: Math.ceil(limitMs / TICK_MS) + 1,
      finish(how): void {
        if (current !== waiting) return;
        current = undefined;
        if (recorder) recorder.wake = undefined;
        if (!orIdle) ticker?.unref();
        if (how instanceof Error) reject(how);
        else resolve(how);
      },
    };
    current = waiting;
    if (orIdle && hosting.host) pollIdle(waiting, 2);
    if (recorder && until) recorder.wake = () => until() && waiting.finish('met');
  });
}

/** Lets the event loop go round once. */
export function turn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
