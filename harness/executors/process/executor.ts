import { isLongComparison } from '../../core/abridged.ts';
import type { ConsumerAct, StreamCase } from '../../core/case.ts';
import { countsBuffers, dropsFrames, outputSide } from '../../core/case.ts';
import { isOverdue, OutOfTime } from '../../core/deadline.ts';
import type { Options } from '../../core/format.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { storeOptions } from '../../core/options.ts';
import { at } from '../../core/problem.ts';
import type { Transcript } from '../../core/transcript.ts';
import type { Coverage } from '../../coverage/trace.ts';
import type { CheckedSubject } from '../../subjects/validate.ts';
import type { Resumption, StreamExecutor, Timing, Trial } from '../executor.ts';
import type { Adapter } from './adapter.ts';
import { classified } from './classify.ts';
import { compacted } from './compact.ts';
import { carryFor, weighed } from './counted.ts';
import { listAt, recordOf } from './fields.ts';
import { transcriptOf } from './transcripts.ts';

/** About how long one request should take. */
const REQUEST_MS = 100;

type OnFed = (test: StreamCase) => void;

/** Runs one side of a subject that runs in another process. */
export class ProcessExecutor implements StreamExecutor {
  readonly style: 'process' | 'one-shot';
  readonly place = 'process';
  readonly batch = 256;
  readonly reencode: StreamExecutor['reencode'];
  timing: Timing = { sync: true, idles: true, patienceMs: 0 };
  resume: Resumption = 'reported';
  readonly #adapter: Adapter;
  readonly #id: string;
  readonly #subject: CheckedSubject;
  readonly #stored = new WeakMap<Options, Options>();

  #perRequest = 4;

  constructor(
    adapter: Adapter,
    id: string,
    subject: CheckedSubject,
    { reencodes, whole }: { reencodes: boolean; whole: boolean },
  ) {
    this.style = whole ? 'one-shot' : 'process';
    this.#adapter = adapter;
    this.#id = id;
    this.#subject = subject;
    if (reencodes)
      this.reencode = async (test) =>
        (await this.#request([{ test: { ...test, reencoded: true }, expected: undefined }]))[0];
  }

  get consumerActs(): ConsumerAct[] | undefined {
    return this.style === 'one-shot' ? undefined : this.#adapter.hello.consumer;
  }

  get weighs(): StreamExecutor['weighs'] {
    const { hello, connection } = this.#adapter;
    return hello.weighs ? 'held' : connection.peakBytes === undefined ? undefined : 'reserved';
  }

  get interpreted(): boolean {
    return this.#adapter.hello.interpreted === true;
  }

  get coverage(): Coverage | undefined {
    return this.#adapter.code.known ? this.#adapter.code : undefined;
  }

  async run(trial: Trial): Promise<Transcript> {
    return (await this.#request([trial]))[0];
  }

  /** A process shows no progress until it replies, so a slow one gets its cases in several requests. */
  async runAll(trials: readonly Trial[], onFed?: OnFed): Promise<Transcript[]> {
    const transcripts: Transcript[] = [];
    while (transcripts.length < trials.length) {
      if (isOverdue()) throw new OutOfTime();
      const some = trials.slice(transcripts.length, transcripts.length + this.#perRequest);
      const start = performance.now();
      transcripts.push(...(await this.#request(some, onFed)));
      heartbeat.beat();
      const fitting = Math.floor((REQUEST_MS * some.length) / (performance.now() - start));
      this.#perRequest = Math.max(1, Math.min(fitting, 4 * this.#perRequest, this.batch));
    }
    return transcripts;
  }

  /** Without a format, the options are the subject's own, as it wrote them. */
  #optionsOf({ options }: StreamCase): Options {
    const { modelled, space, definition } = this.#subject;
    const stored =
      this.#stored.get(options) ?? (modelled ? storeOptions(space.format, options) : { ...definition.options });
    this.#stored.set(options, stored);
    return stored;
  }

  async #request(trials: readonly Trial[], onFed?: OnFed): Promise<Transcript[]> {
    const { connection, hello, code, locate } = this.#adapter;
    const { definition, space } = this.#subject;
    const declared = {
      ignore: definition.ignore,
      joined: space.format.output === 'stream',
      uncounted: hello.uncounted,
    };
    const tests = trials.map(({ test }) => test);
    const cases = tests.map((test, position) => {
      const { role, input, ends, view, flush, ending, consumer, again } = test;
      const compact = (hello.compact && isLongComparison(test)) || undefined;
      const hex = compact ? '' : input.toString('hex');
      const chunk = (from: number, to: number): unknown =>
        compact ? compacted(input.subarray(from, to)) : hex.slice(2 * from, 2 * to);
      const joined = this.style === 'one-shot' && (role === 'decode' || declared.joined);
      return {
        role: outputSide(test),
        options: this.#optionsOf(test),
        chunks: joined ? [chunk(0, input.length)] : ends.map((end, index) => chunk(index ? ends[index - 1] : 0, end)),
        compact,
        carry: hello.compact && outputSide(test) === 'decode' ? carryFor(trials[position]) : undefined,
        consumer,
        again,
        weigh: (hello.weighs && test.weigh) || undefined,
        resume: this.resume !== 'never' && !dropsFrames(test),
        abort: ending === 'abort' || again !== undefined || undefined,
        audit: (hello.audits && countsBuffers(test)) || undefined,
        flush,
        unflushed: (hello.audits && role === 'encode' && countsBuffers(test)) || undefined,
        view,
        decoded: test.reencoded,
        ...(hello.coverage && code.watch(onFed !== undefined || position === tests.length - 1)),
      };
    });
    const peak = !hello.weighs && tests[0].weigh ? connection.peakBytes : undefined;
    const reply = await connection.exchange({ subject: this.#id, ignore: definition.ignore, cases });
    return at('its reply', () => {
      code.learn(reply);
      return listAt(reply, 'transcripts', tests.length).map((written, index) => {
        const transcript = at(`transcripts[${index}]`, () => {
          const message = recordOf(written);
          const steps = code.take(message);
          const read = Object.assign(
            transcriptOf(message, countsBuffers(tests[index]), locate, declared),
            steps && { steps },
          );
          return dropsFrames(tests[index]) ? weighed(read, message, peak && (connection.peakBytes ?? 0) - peak) : read;
        });
        if (this.#subject.definition.classify)
          transcript.events = transcript.events.map((event) => classified(event, this.#subject.definition));
        transcript.untimed ||= this.style === 'one-shot' || tests[index].consumer?.does === 'throw';
        onFed?.(tests[index]);
        return transcript;
      });
    });
  }
}
