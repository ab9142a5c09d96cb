import { readSync, writeSync } from 'node:fs';
import { dieOrphaned } from './orphan.ts';
import { CHANNEL_FD, EXIT_REPORT_FD, type ExitReport, type Message, pack, type Request, unpack } from './protocol.ts';

// The channel blocks and holds no handle. So what was sent survives an abort, and the event loop is the subject's alone.

function retrying(work: () => number): number {
  for (;;) {
    try {
      return work();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF' || code === 'ECONNRESET' || code === 'EPIPE') return 0;
      if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function read(length: number): Buffer | undefined {
  const bytes = Buffer.alloc(length);
  for (let filled = 0; filled < length; ) {
    const got = retrying(() => readSync(CHANNEL_FD, bytes, filled, length - filled, null));
    if (got === 0) return undefined;
    filled += got;
  }
  return bytes;
}

/** The next request, or nothing when the supervisor has no more. A channel that just ends has lost its supervisor. */
export function receive(): Request | undefined {
  const head = read(4);
  const body = head && read(head.readUInt32BE());
  if (!body) dieOrphaned();
  return body && (unpack<Request | null>(body) ?? undefined);
}

export function send(message: Message): void {
  const bytes = pack(message);
  for (let sent = 0; sent < bytes.length; ) {
    const wrote = retrying(() => writeSync(CHANNEL_FD, bytes, sent));
    if (wrote === 0) return;
    sent += wrote;
  }
}

/** Tells the supervisor why, and ends the process in a way that no subject can intercept. */
export function exitWith(words: ExitReport): never {
  retrying(() => writeSync(EXIT_REPORT_FD, `${JSON.stringify(words)}\n`));
  process.kill(process.pid, 'SIGKILL');
  for (;;);
}
