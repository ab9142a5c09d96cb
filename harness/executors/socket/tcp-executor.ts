import { chunksOf, type StreamCase } from '../../core/case.ts';
import { carriedResult } from '../../core/claim.ts';
import { describeDifference } from '../../core/difference.ts';
import { Fatal } from '../../core/fatal.ts';
import type { Fault, Transcript } from '../../core/transcript.ts';
import type { Trial } from '../executor.ts';
import type { Echo } from './echo.ts';
import type { Endpoint } from './endpoint.ts';
import { Link } from './link.ts';
import { LONGEST_MS, pause } from './pause.ts';
import { ServerExecutor } from './server-executor.ts';

/** A server that closes no connection for this long, not even an empty one, has hung. */
const HUNG_MS = 3000;

/** Runs each case on a connection of its own. */
export class TcpExecutor extends ServerExecutor {
  readonly style = 'tcp';
  readonly #echo: Echo;
  readonly #plain: Trial;
  /** What the server answered when it was first sent the plain case. */
  #usual: Buffer | undefined;

  constructor(endpoint: Endpoint, echo: Echo, plain: Trial) {
    super(endpoint);
    this.#echo = echo;
    this.#plain = plain;
  }

  protected async measure(trial: Trial): Promise<void> {
    let [lag, closes] = [Number.POSITIVE_INFINITY, false];
    // The first connection is slow in a server that has still to load its code.
    for (let round = 0; round < 2; round++) {
      const link = await Link.open(this.endpoint);
      const start = performance.now();
      link.write(trial.test.input);
      const prompt = await link.receive(this.#owed(trial), LONGEST_MS);
      lag = Math.min(lag, prompt ? performance.now() - start : 0);
      closes = await link.finish(LONGEST_MS);
    }
    this.timing = { ...this.timing, sync: closes };
    this.learnLag(lag);
  }

  protected async exchange(trial: Trial, patient: boolean): Promise<Transcript> {
    const { test, expected } = trial;
    if (test.ending) return { events: [], lossy: false, fault: await this.#aftermath(test, patient) };
    const link = await this.#converse(trial, patient);
    const { frames, broken } = this.#echo.read(link.received);
    const events = frames.map((frame) => ({ frame, after: test.ends.length }));
    const timedOut = link.overdue || link.size < this.#owed(trial, true);
    const transcript: Transcript = { events, lossy: false, untimed: true, hidesErrors: true, timedOut };
    // A server that closes on an error may cut its last reply short.
    if (broken && expected && !expected.open && !expected.steps.some((step) => step.error))
      transcript.fault = { kind: 'wrong-output', summary: 'its reply ends in bytes that make no frame', site: 'echo' };
    return transcript;
  }

  protected async checkListening(): Promise<void> {
    // A process that is dying still accepts a connection, and then resets it.
    for (let tries = 0; tries < 2; tries++) {
      const link = await Link.open(this.endpoint);
      const closed = await link.finish(this.timing.sync ? HUNG_MS : 2);
      if (!closed && this.timing.sync) throw new Fatal({ kind: 'hang', summary: 'the server stopped answering' });
      if (!link.broken) return;
      await pause(5);
    }
  }

  /** The number of bytes that must come back: before the input ends, or with `all` by any time. */
  #owed({ expected }: Trial, all = false): number {
    if (!expected) return Number.POSITIVE_INFINITY;
    return expected.steps.reduce(
      (sum, { bytes, optional, due }) =>
        sum + (bytes && !optional && (all || Number.isFinite(due)) ? (this.#echo.write(bytes)?.length ?? 0) : 0),
      0,
    );
  }

  #gap(patient: boolean): Promise<void> {
    if (this.endpoint.inWorker) return pause(0);
    return pause(patient ? 10 : 1);
  }

  async #send(test: StreamCase, patient: boolean): Promise<{ link: Link; twin: Link | undefined }> {
    const twin = test.interleaved && (await Link.open(this.endpoint));
    const link = await Link.open(this.endpoint);
    for (const [index, chunk] of chunksOf(test).entries()) {
      const other = test.interleaved?.[index];
      if (other) twin?.write(other);
      // Also before the first of several chunks, since a server that has yet to accept would find two waiting.
      if (other || test.ends.length > 1) await this.#gap(patient);
      if (link.closed) break;
      link.write(chunk);
    }
    return { link, twin };
  }

  async #converse(trial: Trial, patient: boolean): Promise<Link> {
    const { link, twin } = await this.#send(trial.test, patient);
    const { patienceMs, sync } = this.timing;
    const sure = (patient || trial.test.repeat !== undefined) && trial.expected !== undefined;
    // A server may rightly take our half-close for the end of the connection, and drop what it has yet to send.
    // A vector does not say when its frames are due, and a confirmation gives every frame its chance.
    const all = carriedResult(trial.test) !== undefined || (sure && trial !== this.#plain);
    await link.receive(this.#owed(trial, all), sure ? LONGEST_MS : patienceMs);
    const closingMs = sync ? 10 * patienceMs : patienceMs;
    await link.finish(sure || (patient && sync) ? Math.max(LONGEST_MS, closingMs) : closingMs);
    await twin?.finish(closingMs);
    return link;
  }

  /** Leaves a connection wherever the case ends, by half-close or reset. The next must be served as ever. */
  async #aftermath(test: StreamCase, patient: boolean): Promise<Fault | undefined> {
    const ask = async (): Promise<Buffer> => (await this.#converse(this.#plain, true)).received;
    this.#usual ??= await ask();
    const { link } = await this.#send(test, patient);
    await this.#gap(patient);
    if (test.ending === 'abort') link.reset();
    else await link.finish(this.timing.patienceMs);
    await this.#gap(patient);
    const next = await ask();
    if (next.equals(this.#usual)) return undefined;
    const how = test.ending === 'abort' ? 'was reset' : 'was closed';
    const summary = `after this connection ${how}, the next got a wrong reply: ${describeDifference(this.#usual, next)}`;
    return { kind: 'wrong-output', summary, site: 'next-connection', timedOut: next.length < this.#usual.length };
  }
}
