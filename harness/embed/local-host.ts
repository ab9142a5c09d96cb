import { createHook } from 'node:async_hooks';
import { createContext, Script } from 'node:vm';
import { Fatal } from '../core/fatal.ts';
import { heartbeat, SLOT } from '../core/heartbeat.ts';
import type { Host } from '../executors/host.ts';

const TICK_MS = 20;
// A test may replace the globals with fakes.
const { setInterval, clearInterval } = globalThis;

const slot: { work?: () => unknown } = createContext({});
const call = new Script('work()');

/** Watches over one request that runs in this process. */
export class LocalHost implements Host {
  limitMs: number;

  #timed = false;
  #resources: number;
  /** The timers that were set during the request. A count would miss one whenever a timer of the runner's runs out. */
  readonly #timers = new Set<NodeJS.Timeout & { _destroyed?: boolean }>();
  readonly #hook = createHook({
    init: (_id, type, _trigger, timer) => type === 'Timeout' && this.#timers.add(timer as NodeJS.Timeout),
  });
  readonly #timer: NodeJS.Timeout;

  /** `onSilence` is called when the subject has been idle past the limit with a case unfinished. */
  constructor(limitMs: number, onSilence: (fatal: Fatal) => void) {
    this.limitMs = limitMs;
    let [beats, silentMs] = [-1, 0];
    // It also keeps the event loop alive, which node:test needs of a test that is waiting.
    this.#timer = setInterval(() => {
      silentMs = heartbeat.shared[SLOT.beats] === beats ? silentMs + TICK_MS : 0;
      beats = heartbeat.shared[SLOT.beats];
      if (silentMs >= 2 * this.limitMs) onSilence(this.#hang());
    }, TICK_MS);
    this.#resources = resources();
    this.#hook.enable();
  }

  /** A script's timeout is the only way to stop a loop from within its own thread. */
  withTimeout<T>(work: () => T): T {
    if (this.#timed) return work();
    this.#timed = true;
    slot.work = work;
    try {
      return call.runInContext(slot, { timeout: Math.ceil(this.limitMs), displayErrors: false });
    } catch (error) {
      throw (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT'
        ? this.#hang()
        : error;
    } finally {
      this.#timed = false;
      slot.work = undefined;
    }
  }

  /** What was there before the request belongs to the test runner. */
  busy(): boolean {
    const now = resources();
    this.#resources = Math.min(this.#resources, now);
    for (const timer of this.#timers) if (timer._destroyed) this.#timers.delete(timer);
    return now > this.#resources || [...this.#timers].some((timer) => timer.hasRef());
  }

  close(): void {
    clearInterval(this.#timer);
    this.#hook.disable();
  }

  #hang(): Fatal {
    return new Fatal({ kind: 'hang', summary: `made no progress for ${this.limitMs / 1000} s` });
  }
}

function resources(): number {
  return process.getActiveResourcesInfo().filter((type) => type !== 'Immediate' && type !== 'Timeout').length;
}
