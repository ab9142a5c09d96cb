import { connect, type Socket } from 'node:net';
import { Fatal } from '../../core/fatal.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { Problem } from '../../core/problem.ts';
import { type Address, Refused } from './endpoint.ts';
import { Waiter } from './pause.ts';

const MOST_MIB = 64;

/** One TCP connection to a server. */
export class Link {
  /** The number of bytes that have come back. */
  size = 0;
  /** The server will send no more. */
  closed = false;
  /** It was reset, and not closed in order. */
  broken = false;
  /** A wait for it ran out. */
  overdue = false;
  readonly #socket: Socket;
  readonly #parts: Buffer[] = [];
  readonly #waiter = new Waiter();

  private constructor(socket: Socket) {
    this.#socket = socket;
    const close = (): void => {
      this.closed = true;
      this.#waiter.notify();
    };
    socket.on('end', close).on('close', close);
    socket.on('error', () => {
      this.broken = true;
    });
    socket.on('data', (bytes: Buffer) => {
      this.#parts.push(bytes);
      this.size += bytes.length;
      if (this.size > MOST_MIB * 2 ** 20) socket.destroy();
      this.#waiter.notify();
    });
  }

  static open({ host, port }: Address): Promise<Link> {
    return new Promise((resolve, reject) => {
      const socket = connect({ host, port, noDelay: true, allowHalfOpen: true });
      const link = new Link(socket);
      socket.once('connect', () => {
        // With nothing listening, the kernel may hand out the very port that we call, and connect it to itself.
        if (socket.localPort !== port) return resolve(link);
        socket.destroy();
        reject(new Refused());
      });
      socket.once('error', ({ code, message }: NodeJS.ErrnoException) => {
        if (code === 'ECONNRESET') resolve(link);
        else reject(code === 'ECONNREFUSED' ? new Refused() : new Problem(`could not connect: ${message}`));
      });
    });
  }

  get received(): Buffer {
    if (this.size > MOST_MIB * 2 ** 20)
      throw new Fatal({ kind: 'hang', summary: `sent over ${MOST_MIB} MiB on one connection`, site: 'output' });
    return Buffer.concat(this.#parts);
  }

  write(chunk: Buffer): void {
    if (!this.closed && chunk.length) this.#socket.write(chunk);
    heartbeat.beat();
  }

  /** Whether that many bytes came back before the connection closed or went quiet. */
  async receive(size: number, quietMs: number): Promise<boolean> {
    if (!(await this.#waiter.until(() => this.closed || this.size >= size, quietMs))) this.overdue = true;
    return this.size >= size;
  }

  /** Closes our half, and says whether the server then closed its own. */
  async finish(quietMs: number): Promise<boolean> {
    this.#socket.end();
    const closed = await this.#waiter.until(() => this.closed, quietMs);
    this.overdue ||= !closed;
    this.#socket.destroy();
    return closed;
  }

  reset(): void {
    if (!this.#socket.destroyed) this.#socket.resetAndDestroy();
  }
}
