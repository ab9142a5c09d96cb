import type { Expectation } from '../../core/expectation.ts';
import type { Timing } from '../executor.ts';
import { turn, wait } from '../wait.ts';
import type { Feed } from './feed.ts';
import type { Recorder } from './recorder.ts';

/** An event that is due must come within this time of a chunk, however busy the subject keeps the event loop. */
const LONGEST_LAG_MS = 1000;

/** Whether everything that is required has come, in a style that never says when it is done. */
export function hasAllOutput(recorder: Recorder, expected: Expectation | undefined): boolean {
  if (!expected) return true;
  // How long an encoding is cannot be known, so only the clock or an idle event loop can say that it is complete.
  if (expected.readBack) return false;
  return (expected.joined ? recorder.bytes + recorder.errors : recorder.events.length) >= expected.least;
}

/** The ways of waiting for one side of a subject. `patient` gives it every chance, for probes and confirmations. */
export class Waits {
  timing: Timing = { sync: false, idles: true, patienceMs: 25 };

  /** Until the write has been handled, and what is owed has come or no longer can. */
  async afterWrite(feed: Feed, patient: boolean): Promise<void> {
    const { recorder } = feed;
    if (recorder.busy) await this.#untilReady(feed, patient);
    if (!feed.settled) await this.#until(recorder, () => feed.settled, patient);
    if (!feed.settled) feed.stopWaiting();
    if (patient) await this.#until(recorder, undefined, false);
    // A turn of the loop keeps a subject that reads from its own queue from seeing two chunks as one.
    else if (!this.timing.sync) await turn();
  }

  async afterEnd(feed: Feed, expected: Expectation | undefined, patient: boolean): Promise<void> {
    const { recorder } = feed;
    if (recorder.busy) await this.#untilReady(feed, patient);
    if (recorder.over) return;
    if (!hasAllOutput(recorder, expected)) await this.#until(recorder, () => hasAllOutput(recorder, expected), patient);
    if (patient || (!this.timing.sync && this.timing.idles)) await this.#until(recorder, undefined, false);
  }

  /** For the frames that a subject emits after it has ended. */
  async forLateFrames(): Promise<void> {
    const { lateMs, idles } = this.timing;
    if (lateMs === undefined) return;
    await (idles ? wait({ orIdle: true, limitMs: LONGEST_LAG_MS }) : turn());
    if (lateMs > 0) await wait({ orIdle: false, limitMs: lateMs });
  }

  /** After an instance is dismissed, until `done` holds or its cleaning up can no longer be expected. */
  async afterDismissal(done: () => boolean, patient: boolean): Promise<void> {
    const { idles, patienceMs } = this.timing;
    if (!done()) await wait({ orIdle: idles, limitMs: idles ? LONGEST_LAG_MS : patienceMs });
    if (!done() && patient) await wait({ orIdle: false, limitMs: idles ? patienceMs : 10 * patienceMs });
  }

  /** Until `paid` holds, or nothing more is to be expected. `doubt` waits out timers that the event loop does not show. */
  async #until(recorder: Recorder, paid: (() => boolean) | undefined, doubt: boolean): Promise<void> {
    const until = (): boolean => recorder.over || (paid?.() ?? false);
    if (until()) return;
    const { idles, patienceMs, sync } = this.timing;
    if (idles && (await wait({ recorder, until, orIdle: true, limitMs: LONGEST_LAG_MS })) === 'timeout') {
      this.timing = { ...this.timing, idles: false };
    }
    if (until() || (idles && !doubt)) return;
    await wait({
      recorder,
      until,
      orIdle: false,
      limitMs: doubt && !(sync && idles) ? Math.max(250, 10 * patienceMs) : patienceMs,
    });
  }

  /** Until the write or the end under way is done. If it never is, that is a hang. */
  async #untilReady({ recorder, port }: Feed, patient: boolean): Promise<void> {
    const until = (): boolean => !recorder.busy || recorder.over;
    const finished = (): boolean => recorder.ending && (port.finished?.() ?? false);
    if (until()) return;
    if (!this.timing.idles) {
      await wait({ recorder, until, orIdle: false, limitMs: this.timing.patienceMs });
      if (until()) return;
      if (finished()) recorder.ready();
      else await wait({ recorder, until, orIdle: false });
      return;
    }
    if ((await wait({ recorder, until, orIdle: true })) === 'met') return;
    if (patient && !finished()) await wait({ recorder, until, orIdle: false, limitMs: LONGEST_LAG_MS / 2 });
    if (until()) return;
    if (finished()) recorder.close();
    else
      recorder.fault = {
        kind: 'hang',
        summary: `never finished ${recorder.ending ? 'after the end of input' : `with chunk ${recorder.at + 1}`}`,
        site: 'stall',
        stalled: true,
      };
  }
}
