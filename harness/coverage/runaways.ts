// Stops a call into instrumented code just before the watchdog would end the process for it, and later calls that spin
// in the same loop at once. All of this is guesswork: only the watchdog, in a plain worker, confirms a finding.

import type { StreamCase } from '../core/case.ts';
import { ownCpuMs } from '../core/cpu-time.ts';
import { heartbeat, SLOT } from '../core/heartbeat.ts';
import type { Fault } from '../core/transcript.ts';
import { FULL_TANK, fuel } from './fuel.ts';
import { branchAt } from './tracer.ts';

/** Unwinds the subject's stack. */
export class CutOff extends Error {}

/** What is known to hang the subject or to take its memory. */
export interface Hazards {
  /** The ids of loops that did not end. */
  loops: readonly string[];
  /** A small input is not to get a huge block of memory. */
  allocations: boolean;
}

/** A prime, so that loops which take turns are all seen. */
const TURNS_PER_LOOK = 1021;
/** A call may take this many turns before a known loop is cut off, and more for each byte that goes in or is owed. */
const ALLOWED_TURNS = { base: 4096, perByte: 32 };
const LARGEST_INPUT = 2 ** 16;
const HUGE_BYTES = 2 ** 24;
/** How near to a limit of the watchdog a call may come. */
const NEAR = 0.8;
/** A call that has grown less than this is not blamed for the memory that the process holds. */
const GROWN_MIB = 24;
const USAGE_EVERY_MS = 10;

interface Usage {
  ms: number;
  cpuMs: number;
  residentMiB: number;
}

function usage(): Usage {
  return { ms: performance.now(), cpuMs: ownCpuMs(), residentMiB: process.memoryUsage.rss() / 2 ** 20 };
}

/** The watchdog's rules, a little early. `first` is from the start of the call, and `quiet` from its last progress. */
function nearLimit(first: Usage, quiet: Usage, now: Usage): Fault | undefined {
  const { [SLOT.limitMs]: limitMs, [SLOT.memoryMiB]: memoryMiB, [SLOT.residentMiB]: restingMiB } = heartbeat.shared;
  if (now.residentMiB - first.residentMiB > GROWN_MIB && now.residentMiB - restingMiB > NEAR * memoryMiB)
    return { kind: 'memory', summary: `took more than ${memoryMiB} MiB of memory` };
  // The watchdog waits longer for a call that grows. Which limit that call meets in the end is left to it.
  const stuck = now.ms - quiet.ms >= NEAR * limitMs && now.cpuMs - quiet.cpuMs >= NEAR * limitMs;
  return stuck && limitMs > 0 ? { kind: 'hang', summary: `made no progress for ${limitMs / 1000} s` } : undefined;
}

/** A call that has run long enough to be looked at. */
interface LongCall {
  turns: number;
  lookedMs: number;
  beats: number;
  first?: Usage;
  quiet?: Usage;
  /** The slots of the loops that ran in the latest stretch, and in the one before. */
  recent: Set<number>;
  earlier: Set<number>;
}

class Runaways {
  #watching = false;
  readonly #known = new Map<string, Fault>();
  #frugal = false;
  #wrapped = false;
  #proven: { test: StreamCase; fault: Fault }[] = [];
  #test: StreamCase | undefined;
  #owed = 0;
  #long: LongCall | undefined;
  #cut: Fault | undefined;

  /** Calls are cut off only during `work`. */
  async watch<T>(work: () => Promise<T>): Promise<T> {
    const outer = this.#watching;
    this.#watching = true;
    fuel.spent = this.#spent;
    fuel.reserving = this.#reserving;
    try {
      return await work();
    } finally {
      this.#watching = outer;
    }
  }

  /** From now on, a call that spins in one of the fault's loops ends in that fault. */
  remember(fault: Fault): void {
    for (const loop of fault.loops ?? []) this.#known.set(loop, fault);
  }

  avoid({ loops, allocations }: Hazards): void {
    this.remember({ kind: 'hang', summary: 'went on in a loop that is known not to end', loops: [...loops] });
    this.#frugal = allocations;
    if (!allocations || this.#wrapped) return;
    this.#wrapped = true;
    for (const name of ['alloc', 'allocUnsafe', 'allocUnsafeSlow'] as const) {
      const allocate: (size: number, ...rest: never[]) => Buffer<ArrayBuffer> = Buffer[name];
      Buffer[name] = (size: number, ...rest: unknown[]) => {
        this.#reserving(size);
        return allocate(size, ...(rest as never[]));
      };
    }
  }

  forget(): void {
    this.#known.clear();
    this.#frugal = false;
    this.#proven = [];
  }

  /** The cases that came near a limit since this was last asked, as opposed to those that were only like them. */
  takeProven(): { test: StreamCase; fault: Fault }[] {
    return this.#proven.splice(0);
  }

  /** A synchronous call into the subject begins. Its case is expected to give `owed` of output. */
  enter(test: StreamCase, owed: number): void {
    if (!this.#watching || test.input.length > LARGEST_INPUT || test.claim?.type === 'linear' || test.again) return;
    this.#test = test;
    this.#owed = owed;
    fuel.left = TURNS_PER_LOOK;
  }

  /** The call has returned. Gives its fault if it was cut off. */
  leave(): Fault | undefined {
    if (!this.#test) return undefined;
    const cut = this.#cut;
    this.#test = this.#long = this.#cut = undefined;
    fuel.left = FULL_TANK;
    return cut;
  }

  readonly #spent = (slot: number): void => {
    const test = this.#test;
    if (test) this.#cut ??= this.#look(test, slot);
    // With the tank left empty, a subject that catches the exception meets another in its next loop.
    if (this.#cut) throw new CutOff('stopped by framecheck');
    fuel.left = test ? TURNS_PER_LOOK : FULL_TANK;
  };

  readonly #reserving = (bytes: number): void => {
    if (!this.#frugal || !this.#test || !(bytes > HUGE_BYTES + this.#owed)) return;
    this.#cut ??= { kind: 'memory', summary: `asked for ${bytes} bytes at once`, loops: [] };
    fuel.left = 0;
    throw new CutOff('stopped by framecheck');
  };

  #look(test: StreamCase, slot: number): Fault | undefined {
    const ms = performance.now();
    this.#long ??= { turns: 0, lookedMs: ms, beats: -1, recent: new Set(), earlier: new Set() };
    const call = this.#long;
    call.turns += TURNS_PER_LOOK;
    if (
      this.#known.size &&
      call.turns > ALLOWED_TURNS.base + ALLOWED_TURNS.perByte * (test.input.length + this.#owed)
    ) {
      const known = this.#known.get(branchAt(slot).id);
      if (known) return known;
    }
    call.recent.add(slot);
    if (ms - call.lookedMs < USAGE_EVERY_MS) return undefined;

    const now = usage();
    const beats = heartbeat.shared[SLOT.beats];
    call.first ??= now;
    if (!call.quiet || beats !== call.beats) call.quiet = now;
    const near = nearLimit(call.first, call.quiet, now);
    if (!near) {
      Object.assign(call, { lookedMs: ms, beats, earlier: call.recent, recent: new Set() });
      return undefined;
    }
    const fault = { ...near, loops: [...new Set([...call.earlier, ...call.recent])].map((each) => branchAt(each).id) };
    this.remember(fault);
    this.#proven.push({ test, fault });
    // What the call took is garbage now, but the system does not get it back soon.
    heartbeat.shared[SLOT.residentMiB] = Math.max(heartbeat.shared[SLOT.residentMiB], Math.ceil(now.residentMiB));
    heartbeat.beat();
    return fault;
  }
}

export const runaways: Runaways = new Runaways();
