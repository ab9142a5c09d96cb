// A thread that ends its process when the subject hangs or eats memory, or when the supervisor is gone.
import { workerData } from 'node:worker_threads';
import { SLOT } from '../../core/heartbeat.ts';
import { exitWith } from './channel.ts';
import { dieOrphaned } from './orphan.ts';

const TICK_MS = 20;
/** For the harness's own work between cases, and for a user's model and generators. */
const OUTSIDE_LIMIT_MS = 60_000;

const { shared, memoryMiB, supervisor } = workerData as { shared: Int32Array; memoryMiB: number; supervisor: number };
const sleeper = new Int32Array(new SharedArrayBuffer(4));
let beats = -1;
let silentMs = 0;
let atLastBeat = { cpuMs: 0, resident: 0 };

for (;;) {
  Atomics.wait(sleeper, 0, 0, TICK_MS);
  if (process.ppid !== supervisor) dieOrphaned();
  const limitMs = Atomics.load(shared, SLOT.limitMs);
  const now = Atomics.load(shared, SLOT.beats);
  // Ticks are counted, not the clock: a machine that starves or suspends us does not make a hang.
  silentMs = now === beats && limitMs > 0 ? silentMs + TICK_MS : 0;
  beats = now;
  const { user, system } = process.cpuUsage();
  const resident = process.memoryUsage.rss() / 2 ** 20;
  if (silentMs === 0) atLastBeat = { cpuMs: (user + system) / 1000, resident };
  // On a busy machine the subject may have had little of that time. One that is eating memory is left to that limit.
  const spun = (user + system) / 1000 - atLastBeat.cpuMs >= limitMs / 2;
  const allowedMs = limitMs * (resident - atLastBeat.resident > 24 ? 4 : spun ? 1 : 2);
  const inCase = Atomics.load(shared, SLOT.inCase) === 1;
  if (inCase && silentMs >= allowedMs && limitMs > 0)
    exitWith({ fault: { kind: 'hang', summary: `made no progress for ${limitMs / 1000} s` } });
  if (silentMs >= OUTSIDE_LIMIT_MS)
    exitWith({ problem: `its module or its format did not return within ${OUTSIDE_LIMIT_MS / 1000} s` });

  if (resident - Atomics.load(shared, SLOT.residentMiB) > memoryMiB)
    exitWith({ fault: { kind: 'memory', summary: `took more than ${memoryMiB} MiB of memory` } });
}
