// A thread that ends its process when the subject hangs or eats memory, or when the supervisor is gone.

import { workerData } from 'node:worker_threads';
import { cpuMsOf, ownCpuMs } from '../../core/cpu-time.ts';
import { SLOT } from '../../core/heartbeat.ts';
import { exitWith } from './channel.ts';
import { dieOrphaned } from './orphan.ts';

const TICK_MS = 20;
/** A process that uses less than this share of a core is waiting, and not starved. */
const IDLE_SHARE = 0.04;
/** For the harness's own work between cases, and for a user's model and generators. */
const OUTSIDE_LIMIT_MS = 60_000;

const { shared, memoryMiB, supervisor } = workerData as { shared: Int32Array; memoryMiB: number; supervisor: number };
const sleeper = new Int32Array(new SharedArrayBuffer(4));
let beats = -1;
let silentMs = 0;
let atLastBeat = { cpuMs: 0, resident: 0, awaited: 0 };

for (;;) {
  Atomics.wait(sleeper, 0, 0, TICK_MS);
  if (process.ppid !== supervisor) dieOrphaned();
  const limitMs = Atomics.load(shared, SLOT.limitMs);
  const now = Atomics.load(shared, SLOT.beats);
  // Ticks are counted, not the clock: a machine that starves or suspends us does not make a hang.
  silentMs = now === beats && limitMs > 0 ? silentMs + TICK_MS : 0;
  beats = now;
  const awaited = Atomics.load(shared, SLOT.awaitedPid);
  const cpuMs = ownCpuMs() + ((awaited && cpuMsOf(awaited)) || 0);
  const resident = process.memoryUsage.rss() / 2 ** 20;
  if (silentMs === 0 || awaited !== atLastBeat.awaited) atLastBeat = { cpuMs, resident, awaited };
  // A subject that spins gets the whole limit in CPU time, however busy the machine. One that waits gets twice the
  // limit, and one that is eating memory is left to that limit.
  const usedMs = cpuMs - atLastBeat.cpuMs;
  const patience = usedMs >= 0.9 * limitMs ? 1 : usedMs < IDLE_SHARE * silentMs ? 2 : 20;
  const allowedMs = limitMs * Math.max(patience, resident - atLastBeat.resident > 24 ? 4 : 0);
  const inCase = Atomics.load(shared, SLOT.inCase) === 1;
  if (inCase && silentMs >= allowedMs && limitMs > 0)
    exitWith({ fault: { kind: 'hang', summary: `made no progress for ${limitMs / 1000} s` } });
  if (!inCase && silentMs >= OUTSIDE_LIMIT_MS)
    exitWith({ problem: `its module or its format did not return within ${OUTSIDE_LIMIT_MS / 1000} s` });

  if (resident - Atomics.load(shared, SLOT.residentMiB) > memoryMiB)
    exitWith({ fault: { kind: 'memory', summary: `took more than ${memoryMiB} MiB of memory` } });
}
