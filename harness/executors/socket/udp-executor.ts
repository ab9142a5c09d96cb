import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { Problem } from '../../core/problem.ts';
import type { Transcript } from '../../core/transcript.ts';
import type { Trial } from '../executor.ts';
import { datagramsOf, describeCarried } from './datagrams.ts';
import { type Address, Refused } from './endpoint.ts';
import { LONGEST_MS, pause, Waiter } from './pause.ts';
import { ServerExecutor } from './server-executor.ts';

/** How often a datagram is sent before it counts as lost. Only the patient count can lead to a finding. */
const SENDS = { quick: 3, patient: 16 };
const MOST_REPLIES = 256;

/** One UDP socket, which hears only from the server. */
class UdpClient {
  readonly replies: Buffer[] = [];
  readonly #socket: Socket;
  readonly #waiter = new Waiter();
  #error: NodeJS.ErrnoException | undefined;

  private constructor(socket: Socket) {
    this.#socket = socket;
    socket.on('message', (reply) => {
      if (this.replies.length >= MOST_REPLIES) return;
      this.replies.push(reply);
      this.#waiter.notify();
    });
    socket.on('error', (error) => this.#fail(error));
  }

  static async open({ host, port }: Address): Promise<UdpClient> {
    const socket = createSocket(host === '::1' ? 'udp6' : 'udp4');
    await once(socket.bind(0, host === '::1' ? host : '127.0.0.1'), 'listening');
    if (socket.address().port === port) {
      // It would hear itself.
      socket.close();
      throw new Refused();
    }
    socket.connect(port, host);
    await once(socket, 'connect');
    return new UdpClient(socket);
  }

  /** Whether a reply came in time. */
  async ask(datagram: Buffer, limitMs: number): Promise<boolean> {
    const before = this.replies.length;
    this.#socket.send(datagram, (error) => error && this.#fail(error));
    await this.#waiter.until(() => this.replies.length > before || this.#error !== undefined, limitMs);
    if (!this.#error) return this.replies.length > before;
    this.close();
    const { code, message } = this.#error;
    throw code === 'ECONNREFUSED' || code === 'ECONNRESET' ? new Refused() : new Problem(`could not send: ${message}`);
  }

  close(): void {
    this.#socket.close();
  }

  #fail(error: Error): void {
    this.#error = error;
    this.#waiter.notify();
  }
}

/** Sends one datagram, and throws `Refused` if nothing listens. Says whether it was answered. */
export async function knock(address: Address, limitMs: number): Promise<boolean> {
  const client = await UdpClient.open(address);
  const answered = await client.ask(Buffer.from('a'), limitMs);
  client.close();
  return answered;
}

/** Sends a datagram only once the one before has been answered, so that no queue can overflow or reorder them. */
export class UdpExecutor extends ServerExecutor {
  readonly style = 'udp';

  protected async measure(): Promise<void> {
    const lags: number[] = [];
    for (let round = 0; round < 3; round++) {
      const start = performance.now();
      if (await knock(this.endpoint, LONGEST_MS / 2)) lags.push(performance.now() - start);
    }
    if (lags.length) this.learnLag(Math.min(...lags));
  }

  protected async exchange({ test }: Trial, patient: boolean): Promise<Transcript> {
    const sure = patient || test.repeat !== undefined;
    const datagrams = datagramsOf(test);
    const replies: Buffer[] = [];
    let client = await UdpClient.open(this.endpoint);
    for (let index = 0, sends = 0; index < datagrams.length && sends < SENDS[sure ? 'patient' : 'quick']; ) {
      const answered = await client.ask(datagrams[index], this.timing.patienceMs + (sure ? 10 * sends : 0));
      // A second reply to the same datagram gets its chance here.
      if (answered) await pause(patient ? 5 : 0);
      replies.push(...client.replies.splice(0));
      [index, sends] = answered ? [index + 1, 0] : [index, sends + 1];
      if (answered) continue;
      // From another port, so that a late reply to the first try is not taken for a second.
      const next = await UdpClient.open(this.endpoint);
      client.close();
      client = next;
    }
    client.close();

    const events = replies.map((frame, index) => ({ frame, after: Math.min(index, test.ends.length - 1) }));
    const index = replies.findIndex((reply, position) => !datagrams[position]?.equals(reply));
    const summary =
      index > 0 && index < datagrams.length
        ? describeCarried(datagrams[index - 1], datagrams[index], replies[index])
        : undefined;
    const transcript: Transcript = { events, lossy: false, untimed: true, timedOut: replies.length < datagrams.length };
    return summary ? { ...transcript, fault: { kind: 'wrong-output', index, summary, site: 'carried' } } : transcript;
  }

  protected async checkListening(): Promise<void> {
    if (!(await knock(this.endpoint, this.timing.patienceMs))) await knock(this.endpoint, this.timing.patienceMs);
  }
}
