// The fuzzer's view of instrumented code: which edges ran, and what was compared.

import { ComparisonLog, type Operand } from './comparison-log.ts';
import { type Fuel, fuel } from './fuel.ts';
import { COUNTER_SLOTS, Instrumenter } from './instrumenter.ts';
import { arrayMaker } from './large-arrays.ts';
import { ARRAYS, BIND } from './probes.ts';

export type { Branch, InstrumentedModule } from './branches.ts';
export { instrumentedModules } from './scripts.ts';
export type { Operand };

/** How often each edge ran, up to 255. Slots follow the order of loading, so they mean nothing to another process. */
export const counters: Uint8Array = new Uint8Array(COUNTER_SLOTS);

let instrumenter: Instrumenter | undefined;
let loading = false;

/** The values of the variables that every module's probes use. */
interface Probing {
  /** Where they count. */
  recorder: object;
  tracer?: ComparisonLog['report'];
  /** Left out, each branch is counted only the first time. */
  again?: true;
}

interface Bound {
  set(recorder: object, tracer: Probing['tracer'], tank: Fuel, again: Probing['again']): void;
  arm(): void;
}

// Through a clamped view, a plain increment stops at 255.
let probing: Probing = { recorder: new Uint8ClampedArray(counters.buffer), again: true };
const bound: Bound[] = [];

function bind(set: Bound['set'], arm: Bound['arm']): void {
  bound.push({ set, arm });
  set(probing.recorder, probing.tracer, fuel, probing.again);
  arm();
}

function adopt(next: Probing): void {
  for (const { set, arm } of bound) {
    set(next.recorder, next.tracer, fuel, next.again);
    if (!probing.again) arm();
  }
  probing = next;
}

async function probingWith<T>(changes: Partial<Probing>, work: () => Promise<T>): Promise<T> {
  const usual = probing;
  adopt({ ...usual, ...changes });
  try {
    return await work();
  } finally {
    adopt(usual);
  }
}

/** Has every module that a subject loads from now on instrumented. Call it before the first `importDefault`. */
export function enableInstrumentation(): void {
  if (instrumenter) return;
  if (loading) throw new Error('Instrumentation must be enabled before the first subject is loaded');
  instrumenter = new Instrumenter();
  Object.defineProperty(globalThis, BIND, { value: bind });
  Object.defineProperty(globalThis, ARRAYS, { value: arrayMaker });
}

/** What the loader passes each module through, if anything. */
export function activeInstrumenter(): Instrumenter | undefined {
  loading = true;
  return instrumenter;
}

export function isInstrumenting(): boolean {
  return instrumenter !== undefined;
}

/** Reserves counters for code that runs elsewhere, and gives the first. Nothing if there is no room. */
export function claimCounters(slots: number): number | undefined {
  return instrumenter?.claim(slots);
}

/** What is to hear of comparisons now, if anything. */
export function comparisonWatcher(): ComparisonLog['report'] | undefined {
  return probing.tracer;
}

/** During `work`, the probes count into `recorder`, and the counters stay as they are. */
export async function countInto(recorder: object, work: () => Promise<unknown>): Promise<void> {
  await probingWith({ recorder, again: true }, work);
}

/** During `work`, a counter says only whether its branch was taken. The subject then runs at nearly its full speed. */
export function countingOnce<T>(work: () => Promise<T>): Promise<T> {
  return probingWith({ again: undefined }, work);
}

/** How many branches instrumented code takes during `work`. */
export async function countSteps(work: () => Promise<unknown>): Promise<number> {
  const wide = new Uint32Array(countersUsed());
  await (instrumenter ? countInto(wide, work) : work());
  for (const [slot, times] of wide.entries()) counters[slot] ||= Math.min(times, 1);
  return wide.reduce((total, times) => total + times, 0);
}

/** How many slots, from the first, belong to a module. It grows when a subject loads one late. */
export function countersUsed(): number {
  return instrumenter?.slotsUsed ?? 0;
}

/** Tells `report` of each comparison that instrumented code makes during `work`. One watch at a time. */
export function watchComparisons<T>(report: ComparisonLog['report'], work: () => Promise<T>): Promise<T> {
  return probingWith({ tracer: report }, work);
}

/** The distinct unequal pairs that are compared during `work`, the latest last. */
export async function traceComparisons(work: () => Promise<unknown>): Promise<[Operand, Operand][]> {
  const log = new ComparisonLog();
  await watchComparisons(log.report, work);
  return log.pairs();
}
