import type { Format, Options } from '../../core/format.ts';
import { storeOptions } from '../../core/options.ts';
import { at } from '../../core/problem.ts';
import type { Transcript } from '../../core/transcript.ts';
import type { Resumption, StreamExecutor, Trial } from '../executor.ts';
import type { Timing } from '../local/waits.ts';
import type { Connection } from './connection.ts';
import { readTranscripts } from './messages.ts';

/** Drives one side of a subject that runs in another process. */
export class ProcessExecutor implements StreamExecutor {
  readonly style = 'process';
  readonly batch = 256;
  timing: Timing = { sync: true, idles: true, patienceMs: 0 };
  resume: Resumption = 'reported';
  readonly #connection: Connection;
  readonly #id: string;
  readonly #format: Format;
  readonly #stored = new WeakMap<Options, Options>();

  constructor(connection: Connection, id: string, format: Format) {
    this.#connection = connection;
    this.#id = id;
    this.#format = format;
  }

  async run(trial: Trial): Promise<Transcript> {
    return (await this.runAll([trial]))[0];
  }

  async runAll(trials: readonly Trial[]): Promise<Transcript[]> {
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
