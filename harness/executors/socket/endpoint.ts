import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { isIPv4 } from 'node:net';
import { join } from 'node:path';
import { chunksOf, type StreamCase } from '../../core/case.ts';
import { Fatal } from '../../core/fatal.ts';

export interface Address {
  host: string;
  port: number;
}

/** A server that is running. */
export interface Endpoint extends Address {
  inWorker: boolean;
  /** The fault to report once it refuses us. `last` is the last case that reached it. */
  gone(last: StreamCase | undefined): Promise<Fatal>;
}

/** Nothing listens on the port. */
export class Refused extends Error {}

export function isLoopback(host: unknown): boolean {
  return (
    host === 'localhost' || host === '::1' || (typeof host === 'string' && isIPv4(host) && host.startsWith('127.'))
  );
}

export function isPort(port: unknown): port is number {
  return typeof port === 'number' && Number.isInteger(port) && port > 0 && port < 65_536;
}

export function crash(summary: string): Fatal {
  return new Fatal({ kind: 'crash', summary, site: 'server' });
}

/** A server that the user runs. Once it is dead every case fails, so the first worker to notice notes what it sent. */
export function givenEndpoint(address: Address): Endpoint {
  return {
    ...address,
    inWorker: false,
    async gone(last) {
      const scratch = process.env.FRAMECHECK_SCRATCH;
      const note = scratch && join(scratch, `server-${address.port}`);
      const hex = last && chunksOf(last).map((chunk) => chunk.toString('hex'));
      let sent = hex?.join(' | ').replace(/(?<=^.{160}).+/, '…');
      if (note && existsSync(note)) sent = readFileSync(note, 'utf8');
      else if (note && sent) writeFileSync(note, sent);
      const after = sent ? `; the last chunks that it got were ${sent}` : '';
      return crash(`the server stopped listening, and cannot be restarted to shrink the case${after}`);
    },
  };
}
