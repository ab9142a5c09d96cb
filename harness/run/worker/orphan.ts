import { rmSync } from 'node:fs';

const { FRAMECHECK_SCRATCH: scratch } = process.env;

/** The supervisor was killed, so the worker clears up in its place and ends. */
export function dieOrphaned(): void {
  try {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  } finally {
    // The worker leads its own process group, so this takes what the subject started with it.
    process.kill(process.platform === 'win32' ? process.pid : -process.pid, 'SIGKILL');
  }
}
