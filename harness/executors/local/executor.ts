import { TrackingAllocator } from '../../../impls/reference/buffer/tracking-allocator.ts';
import type { ConsumerAct, Delivery } from '../../core/case.ts';
import { CONSUMER_ACTS, dropsFrames, fromChunks, type StreamCase } from '../../core/case.ts';
import { topicOf } from '../../core/claim.ts';
import type { Role } from '../../core/format.ts';
import { Problem } from '../../core/problem.ts';
import { describeThrown } from '../../core/thrown.ts';
import { isStackless, originOf, withStacks } from '../../coverage/stacks.ts';
import type { Coverage } from '../../coverage/trace.ts';
import { localCoverage } from '../../coverage/tracer.ts';
import type { CheckedSubject } from '../../subjects/validate.ts';
import type { Patience, Resumption, StreamExecutor, Timing, Trial } from '../executor.ts';
import { hosting } from '../host.ts';
import { turn } from '../wait.ts';
import { isPromise } from './adapter.ts';
import { Auditor, misuseIn } from './audit.ts';
import { feedConsumer } from './consumer.ts';
import { Feed } from './feed.ts';
import { Opener } from './open.ts';
import { Recorder } from './recorder.ts';
import { soak } from './soak.ts';
import { hasAllOutput, Waits } from './waits.ts';
import { feedAndWeigh } from './weigh.ts';

/**
 * A subject that owes nothing yet may still be queueing its chunks, and gets a turn after this many. V8 takes time in
 * proportion to its length to shift a long array, so a longer queue would make a linear subject look quadratic.
 */
const BURST = 1024;

/** Drives a subject that runs in this process. It waits only when the subject owes it something. */
export class LocalExecutor implements StreamExecutor {
  readonly place = 'worker';
  readonly weighs = 'held';
  resume: Resumption = 'reported';
  consumerActs: ConsumerAct[] | undefined;
  readonly #waits = new Waits();
  /** One serves all the cases that run under the same timing, so that together they lengthen the wait only once. */
  #onLate = this.#lateWatch();
  readonly #pooled: boolean;
  readonly #opener: Opener;
  readonly #ignored: readonly string[] | undefined;
  readonly #classify: CheckedSubject['definition']['classify'];

  constructor(subject: CheckedSubject, role: Role) {
    this.#pooled = subject.definition.allocator === 'pooled';
    this.#opener = new Opener(subject, role);
    this.#ignored = subject.definition.ignore;
    this.#classify = subject.definition.classify?.bind(subject.definition);
  }

  get style(): string {
    return this.#opener.style;
  }

  get coverage(): Coverage | undefined {
    return localCoverage();
  }

  get timing(): Timing {
    return this.#waits.timing;
  }

  set timing(timing: Timing) {
    this.#waits.timing = timing;
  }

  get batch(): number {
    return this.timing.sync && this.style !== 'one-shot' ? 32 : 1;
  }

  /** A frame came too late to be compared. From now on, cases wait longer after their end. */
  #lateWatch(): () => void {
    const watch = (): void => {
      if (this.#onLate !== watch) return;
      this.#onLate = this.#lateWatch();
      const { lateMs } = this.timing;
      this.timing = { ...this.timing, lateMs: lateMs === undefined ? 0 : Math.max(10, 4 * lateMs) };
    };
    return watch;
  }

  async run(trial: Trial, patience: Patience): Promise<Recorder> {
    return this.#traced(await this.#once(trial, patience === 'patient', false), trial, patience === 'patient');
  }

  /** Stacks are costly, so they are taken only in a second run, of a case that miscounted references or crashed. */
  async #traced(recorder: Recorder, trial: Trial, patient: boolean): Promise<Recorder> {
    if (miscounted(recorder)) return withStacks(() => this.#once(trial, patient, true));
    if (!isStackless() || !crashed(recorder)) return recorder;
    const again = await withStacks(() => this.#once(trial, patient, false));
    // A crash that does not recur still happened.
    return crashed(again) ? again : recorder;
  }

  async #once(trial: Trial, patient: boolean, trace: boolean): Promise<Recorder> {
    const audited = isAudited(trial.test);
    const endless = trial.test.ending === 'endless';
    // Pooled memory has to be taken back, which is safe only once an audit has seen the instance come to rest.
    const alloc = new TrackingAllocator({ trace, pooled: this.#pooled && audited });
    const feed = await this.#open(trial, alloc);
    if (!(feed instanceof Feed)) return feed;
    const { recorder } = feed;
    this.consumerActs ??= CONSUMER_ACTS.filter((act) =>
      act === 'pause' ? feed.port.valve : !feed.recorder.lossy && this.style !== 'async-iterable',
    );
    if (dropsFrames(trial.test)) {
      await feedAndWeigh(feed, trial.test, this.#waits);
      return feed.dismiss();
    }
    if (!audited) {
      await this.#drive(feed, trial, patient);
      if (trace) recorder.fault = misuseIn(alloc) ?? recorder.fault;
      return recorder;
    }
    const auditor = new Auditor(trial.test, alloc);
    recorder.auditor = auditor;
    const grown = endless ? await soak(feed, trial.test, this.#waits) : undefined;
    if (endless) feed.dismiss().events.length = 0;
    else await this.#drive(feed, trial, patient);
    const fault = auditor.inspect() ?? recorder.fault;
    const broken = recorder.errors > 0 || !recorder.ending;
    if (!fault) await this.#waits.afterDismissal(() => !auditor.leak(broken), patient);
    recorder.fault = fault ?? misuseIn(alloc) ?? (endless ? grown : auditor.leak(broken));
    // Leaked buffers are growth too, and a few bytes show a leak better.
    if (grown && alloc.live().length > 1) recorder.fault = undefined;
    if (this.#pooled) alloc.releaseAll();
    return recorder;
  }

  /**
   * The hot loop. While a subject keeps up, its cases cost no promise: each is written and ended at once, and those
   * that finish on a later tick, as streams do, share one turn of the event loop.
   */
  async runAll(trials: readonly Trial[], onFed?: (test: StreamCase) => void): Promise<Recorder[]> {
    const recorders: Recorder[] = [];
    const ending: [Feed, Trial][] = [];
    const take = (feed: Feed | Recorder, trial: Trial): Promise<void> | undefined => {
      recorders.push(feed instanceof Feed ? feed.recorder : feed);
      if (!(feed instanceof Feed)) return undefined;
      const { interleaved, flush, ends } = trial.test;
      if (!this.timing.sync || interleaved || flush || ends.length > BURST || !feed.writePromptly())
        return this.#drive(feed, trial, false).then(() => onFed?.(trial.test));
      feed.end();
      onFed?.(trial.test);
      const done = feed.recorder.over || (!feed.recorder.busy && hasAllOutput(feed.recorder, trial.expected));
      if (done && this.timing.lateMs === undefined) feed.dismiss();
      else ending.push([feed, trial]);
      return undefined;
    };
    /** Goes on until a case has to wait, and returns that wait. */
    const stretch = (): Promise<void> | undefined => {
      while (recorders.length < trials.length) {
        const trial = trials[recorders.length];
        if (isAudited(trial.test) || trial.test.consumer || dropsFrames(trial.test)) {
          return this.#once(trial, false, false).then((recorder) => {
            recorders.push(recorder);
            onFed?.(trial.test);
          });
        }
        const opened = this.#open(trial);
        const waiting = isPromise(opened) ? opened.then((feed) => take(feed, trial)) : take(opened, trial);
        if (waiting) return waiting;
      }
      return undefined;
    };
    while (recorders.length < trials.length) {
      // One timeout for a stretch is far cheaper than one for each write.
      const waiting = hosting.host ? hosting.host.withTimeout(stretch) : stretch();
      if (waiting) await waiting;
    }
    if (ending.length) await (this.timing.lateMs === undefined ? turn() : this.#waits.forLateFrames());
    for (const [feed, { expected }] of ending) {
      if (!feed.recorder.over) await this.#waits.afterEnd(feed, expected, false);
      feed.dismiss();
    }
    for (let index = 0; index < recorders.length; index++) {
      if (recorders[index].fault || crashed(recorders[index]))
        recorders[index] = await this.#traced(recorders[index], trials[index], false);
    }
    return recorders;
  }

  /** Takes a feed from wherever it is to its end. */
  async #drive(feed: Feed, { test, expected }: Trial, patient: boolean): Promise<Recorder> {
    const waits = this.#waits;
    const opened =
      test.interleaved &&
      (await this.#open({ test: { ...test, ...fromChunks(test.interleaved), view: false }, expected: undefined }));
    const interleaved = opened instanceof Feed ? opened : undefined;
    if (test.consumer) await feedConsumer(feed, test, waits);
    if (!feed.settled) await waits.afterWrite(feed, patient);
    const plain = this.timing.sync && !patient && !interleaved && !test.flush && test.buffers !== 'reused';
    while (plain && feed.hasChunks) {
      if (!feed.writePromptly(BURST)) await waits.afterWrite(feed, patient);
      else if (feed.hasChunks) await turn();
    }
    while (feed.hasChunks) {
      if (interleaved?.hasChunks) {
        interleaved.write();
        if (!interleaved.settled || !this.timing.sync) await waits.afterWrite(interleaved, patient);
      }
      feed.write();
      if (!feed.settled || !this.timing.sync || patient) await waits.afterWrite(feed, patient);
      feed.flush();
      if (test.flush && !feed.settled) await waits.afterWrite(feed, patient);
      if (test.buffers !== 'reused') continue;
      if (!this.timing.sync) await waits.afterWrite(feed, true);
      feed.recorder.auditor?.taken();
    }
    if (test.ending !== 'abort') feed.end();
    else if (!this.timing.sync) await waits.afterWrite(feed, true);
    if (feed.recorder.ending && !feed.recorder.over) await waits.afterEnd(feed, expected, patient);
    if (feed.recorder.ending && this.timing.lateMs !== undefined) await waits.forLateFrames();
    interleaved?.dismiss();
    return feed.dismiss();
  }

  /** A feed, or a recorder that says why the subject could not be made. */
  #open({ test, expected }: Trial, alloc = new TrackingAllocator()): Feed | Recorder | Promise<Feed | Recorder> {
    // A few bytes can rightly expand to millions, and a subject may emit those one at a time.
    const room =
      (expected?.joined === false ? 1000 : 2 ** 22) +
      2 * (test.input.length + test.ends.length + (expected?.least ?? 0));
    const recorder = new Recorder(room, this.resume, this.timing.sync, this.#classify);
    recorder.onLate = this.#onLate;
    recorder.ignored = this.#ignored;
    recorder.countsOnly = topicOf(test) === 'cost';
    try {
      const port = this.#opener.open(test, recorder, alloc);
      if (!isPromise(port)) return new Feed(test, expected, recorder, port);
      return port.then(
        (ready) => new Feed(test, expected, recorder, ready),
        (error) => unmade(recorder, error),
      );
    } catch (error) {
      return unmade(recorder, error);
    }
  }
}

function isAudited({ ending, buffers }: Delivery): boolean {
  return ending !== undefined || buffers !== undefined;
}

function crashed({ fault, errors, events }: Recorder): boolean {
  return fault ? fault.kind === 'crash' : errors > 0 && events.some((event) => 'crash' in event);
}

function miscounted({ fault }: Recorder): boolean {
  return fault?.kind === 'leak' || fault?.kind === 'over-release' || fault?.kind === 'use-after-release';
}

function unmade(recorder: Recorder, error: unknown): Recorder {
  if (error instanceof Problem) throw error;
  recorder.fault = {
    kind: 'crash',
    summary: `could not be made: ${describeThrown(error)}`,
    site: 'factory',
    ...originOf(error),
    inFactory: true,
  };
  return recorder;
}
