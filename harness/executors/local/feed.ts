import type { StreamCase } from '../../core/case.ts';
import { STAMP } from '../../core/case.ts';
import { isOverdue, OutOfTime } from '../../core/deadline.ts';
import type { Expectation, Step } from '../../core/expectation.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { describeThrown, isEngineError } from '../../core/thrown.ts';
import { runaways } from '../../coverage/runaways.ts';
import { originOf } from '../../coverage/stacks.ts';
import { tracing } from '../../coverage/trace.ts';
import { type Host, hosting } from '../host.ts';
import type { Port } from './adapter.ts';
import { exactChunk, viewChunk } from './chunk.ts';
import type { Recorder } from './recorder.ts';

const NO_STEPS: readonly Step[] = [];
const STRETCH_MS = 5;

/** Counts the writes of all cases. Reading the clock at each would cost more than the write. */
let writes = 0;

/** One instance of a subject on its way through one case. It never waits: it says when the executor has to. */
export class Feed {
  readonly recorder: Recorder;
  readonly port: Port;
  /** How many events the subject must have given by now. */
  owed = 0;
  readonly #test: StreamCase;
  readonly #leastOutput: number;
  #steps: readonly Step[];
  #written = 0;
  #repeats = 0;
  #step = 0;
  #required = 0;

  constructor(test: StreamCase, expected: Expectation | undefined, recorder: Recorder, port: Port) {
    this.#test = test;
    this.#steps = expected && !expected.joined && !recorder.untimed ? expected.steps : NO_STEPS;
    this.#leastOutput = expected?.least ?? 0;
    this.recorder = recorder;
    this.port = port;
  }

  get hasChunks(): boolean {
    return this.#written < this.#test.ends.length && !this.recorder.over;
  }

  /** Whether the subject has done all that the chunks so far ask of it. */
  get settled(): boolean {
    return !this.recorder.busy && this.recorder.events.length >= this.owed;
  }

  write(): void {
    if (++writes % 32 === 0 && isOverdue()) {
      this.dismiss();
      throw new OutOfTime();
    }
    const { input, ends, view } = this.#test;
    const index = this.#written++;
    const end = ends[index];
    this.recorder.at = index;
    const chunk = (view ? viewChunk : exactChunk)(input, index ? ends[index - 1] : 0, end);
    if (this.#repeats && this.#test.again)
      for (let at = chunk.indexOf(STAMP); at >= 0; at = chunk.indexOf(STAMP, at))
        chunk.write(String(this.#repeats).padStart(STAMP.length, '0'), at);
    this.recorder.auditor?.lend(chunk);
    this.#call(chunk);
    // An event with no deadline of its own is due with the next one that has one.
    for (const steps = this.#steps; this.#step < steps.length; this.#step++) {
      const { due, optional } = steps[this.#step];
      if (due > end && due !== Number.POSITIVE_INFINITY) break;
      if (!optional) this.#required++;
      if (due <= end) this.owed = this.#required;
    }
  }

  /** Writes up to `most` chunks for as long as the subject keeps up, and returns whether it did to the last. */
  writePromptly(most: number = this.#test.ends.length): boolean {
    const last = this.#written + most;
    if (hosting.host) return this.#writeWithTimeout(hosting.host, last);
    while (this.hasChunks && this.#written < last) {
      this.write();
      if (!this.settled) return false;
    }
    return true;
  }

  /** Setting up a timeout costs as much as a hundred writes, so one serves all those of a short stretch of time. */
  #writeWithTimeout(host: Host, last: number): boolean {
    let prompt = true;
    const more = (): boolean => prompt && this.hasChunks && this.#written < last;
    while (more()) {
      host.withTimeout(() => {
        for (const stop = performance.now() + STRETCH_MS; more() && performance.now() < stop; ) {
          this.write();
          prompt = this.settled;
        }
      });
    }
    return prompt;
  }

  /** Flushes, if the case asks for that after the chunk just written. */
  flush(): void {
    if (this.#test.flush && this.#written % this.#test.flush === 0 && !this.recorder.over) this.#call('flush');
  }

  /** Makes the last chunk the next one again. */
  rewind(): void {
    this.#written--;
    this.#repeats++;
  }

  /** Stops counting what is owed. One wait in vain settles the matter, and more would only cost time. */
  stopWaiting(): void {
    this.#steps = NO_STEPS;
    this.owed = 0;
  }

  end(): void {
    if (this.recorder.over || this.recorder.ending) return;
    this.recorder.at = this.#test.ends.length;
    this.recorder.ending = true;
    this.#call('end');
  }

  /** The case is decided, so nothing that the instance does from here on is recorded. */
  dismiss(): Recorder {
    const { recorder } = this;
    recorder.closed = true;
    recorder.dismissed = true;
    if (recorder.ending && !recorder.errors && !recorder.fault) return recorder;
    try {
      this.port.abort();
    } catch (error) {
      // An instance that has failed may refuse to be given up, and so may a decoder in the middle of a frame.
      const { role, ending } = this.#test;
      if (role === 'encode' && ending === 'abort' && !recorder.errors && isEngineError(error))
        recorder.fault ??= { kind: 'crash', summary: describeThrown(error), ...originOf(error) };
    }
    return recorder;
  }

  #call(what: Buffer | 'flush' | 'end'): void {
    if (hosting.host) this.#callWithTimeout(hosting.host, what);
    else this.#callBare(what);
  }

  // Apart, so that the common path does not allocate a closure's context.
  #callWithTimeout(host: Host, what: Buffer | 'flush' | 'end'): void {
    host.withTimeout(() => this.#callBare(what));
  }

  #callBare(what: Buffer | 'flush' | 'end'): void {
    const { recorder } = this;
    heartbeat.beat();
    tracing.onCall?.();
    recorder.calling = true;
    runaways.enter(this.#test, this.#leastOutput);
    try {
      if (typeof what === 'string') this.port[what]?.();
      else this.port.write(what);
    } catch (error) {
      this.#leave();
      if (!recorder.fault?.loops) recorder.thrown(error);
    }
    this.#leave();
    recorder.calling = false;
  }

  #leave(): void {
    const fault = runaways.leave();
    if (!fault) return;
    this.recorder.fault = fault;
    this.recorder.close();
  }
}
