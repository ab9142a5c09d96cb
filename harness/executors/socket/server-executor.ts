import type { StreamCase } from '../../core/case.ts';
import type { Transcript } from '../../core/transcript.ts';
import type { Transport } from '../../subjects/kinds/server.ts';
import type { Patience, Resumption, StreamExecutor, Timing, Trial } from '../executor.ts';
import { type Endpoint, Refused } from './endpoint.ts';

/** What the two transports share: one case at a time, and a death put down to the case that caused it. */
export abstract class ServerExecutor implements StreamExecutor {
  abstract readonly style: Transport;
  readonly place = 'socket';
  readonly batch = 1;
  /** `sync`: it closes a connection when we close our half. `patienceMs`: a generous time for its reply. */
  timing: Timing = { sync: true, idles: false, patienceMs: 10 };
  resume: Resumption = 'never';
  protected readonly endpoint: Endpoint;
  #last: StreamCase | undefined;

  constructor(endpoint: Endpoint) {
    this.endpoint = endpoint;
  }

  /** Sets `timing` from a plain case. */
  async calibrate(trial: Trial): Promise<void> {
    await this.#alive(() => this.measure(trial));
  }

  run(trial: Trial, patience: Patience): Promise<Transcript> {
    return this.#alive(async () => {
      const transcript = await this.exchange(trial, patience === 'patient');
      this.#last = trial.test;
      // An uncaught error in the worker reports itself.
      if (!this.endpoint.inWorker) await this.checkListening();
      return transcript;
    });
  }

  async runAll(trials: readonly Trial[]): Promise<Transcript[]> {
    const transcripts: Transcript[] = [];
    for (const trial of trials) transcripts.push(await this.run(trial, 'quick'));
    return transcripts;
  }

  protected abstract measure(trial: Trial): Promise<void>;
  protected abstract exchange(trial: Trial, patient: boolean): Promise<Transcript>;
  /** Throws `Refused` if the server has died. */
  protected abstract checkListening(): Promise<void>;

  protected learnLag(ms: number): void {
    this.timing = { ...this.timing, patienceMs: Math.min(500, Math.max(10, Math.ceil(2 * ms))) };
  }

  async #alive<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw error instanceof Refused ? await this.endpoint.gone(this.#last) : error;
    }
  }
}
