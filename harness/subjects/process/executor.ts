import type { Format, Options } from '../../core/format.ts';
import { storeOptions } from '../../core/options.ts';
import { at } from '../../core/problem.ts';
import type { Transcript } from '../../core/transcript.ts';
import { isOverdue, OutOfTime } from '../deadline.ts';
import type { Resumption, StreamExecutor, Trial } from '../executor.ts';
import { heartbeat } from '../heartbeat.ts';
import type { Timing } from '../local/waits.ts';
import type { Connection } from './connection.ts';
import { readTranscripts } from './messages.ts';

/** About how long one request should take. */
const REQUEST_MS = 100;

/** Runs one side of a subject that runs in another process. */
export class ProcessExecutor implements StreamExecutor {
  readonly style = 'process';
  readonly place = 'process';
  readonly batch = 256;
  timing: Timing = { sync: true, idles: true, patienceMs: 0 };
  resume: Resumption = 'reported';
  readonly #connection: Connection;
  readonly #id: string;
  readonly #format: Format;
  readonly #stored = new WeakMap<Options, Options>();

  #perRequest = 4;

  constructor(connection: Connection, id: string, format: Format) {
    this.#connection = connection;
    this.#id = id;
    this.#format = format;
  }

  async run(trial: Trial): Promise<Transcript> {
    return (await this.#request([trial]))[0];
  }

  /** A process shows no progress until it replies, so a slow one gets its cases in several requests. */
  async runAll(trials: readonly Trial[]): Promise<Transcript[]> {
    const transcripts: Transcript[] = [];
    while (transcripts.length < trials.length) {
      if (isOverdue()) throw new OutOfTime();
      const some = trials.slice(transcripts.length, transcripts.length + this.#perRequest);
      const start = performance.now();
      transcripts.push(...(await this.#request(some)));
      heartbeat.beat();
      const fitting = Math.floor((REQUEST_MS * some.length) / (performance.now() - start));
      this.#perRequest = Math.max(1, Math.min(fitting, 4 * this.#perRequest, this.batch));
    }
    return transcripts;
  }

  async #request(trials: readonly Trial[]): Promise<Transcript[]> {
    const cases = trials.map(({ test: { role, options, input, ends, view, flush, audit } }) => {
      const stored = this.#stored.get(options) ?? storeOptions(this.#format, options);
      this.#stored.set(options, stored);
      const hex = input.toString('hex');
      const chunks = ends.map((end, index) => hex.slice(index ? 2 * ends[index - 1] : 0, 2 * end));
      return {
        role,
        options: stored,
        chunks,
        resume: this.resume !== 'never',
        abort: audit === 'abort' || undefined,
        flush,
        view,
      };
    });
    const reply = await this.#connection.exchange({ subject: this.#id, cases });
    return at('its reply', () =>
      readTranscripts(
        reply,
        trials.map(({ test }) => test.audit !== undefined),
      ),
    );
  }
}
