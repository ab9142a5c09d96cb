// The fuzzer's view of instrumented code: which edges ran, and what was compared.

import { ComparisonLog, type Operand } from './comparison-log.ts';
import { fuel } from './fuel.ts';
import { COUNTER_SLOTS, Instrumenter } from './instrumenter.ts';
import { arrayMaker } from './large-arrays.ts';
import { ARRAYS, COUNTERS, FUEL, TRACER } from './probes.ts';

export type { Branch, InstrumentedModule } from './branches.ts';
export { instrumentedModules } from './scripts.ts';
export type { Operand };

/** How often each edge ran, up to 255. Slots follow the order of loading, so they mean nothing to another process. */
export const counters: Uint8Array = new Uint8Array(COUNTER_SLOTS);

let instrumenter: Instrumenter | undefined;
let loading = false;

function setTracer(value: ComparisonLog['report'] | undefined): void {
  Object.defineProperty(globalThis, TRACER, { value, writable: true });
}

/** Has every module that a subject loads from now on instrumented. Call it before the first `importDefault`. */
export function enableInstrumentation(): void {
  if (instrumenter) return;
  if (loading) throw new Error('Instrumentation must be enabled before the first subject is loaded');
  instrumenter = new Instrumenter();
  // Through a clamped view, a plain increment stops at 255.
  Object.defineProperty(globalThis, COUNTERS, { value: new Uint8ClampedArray(counters.buffer), writable: true });
  Object.defineProperty(globalThis, ARRAYS, { value: arrayMaker });
  Object.defineProperty(globalThis, FUEL, { value: fuel });
  setTracer(undefined);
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
  return Reflect.get(globalThis, TRACER);
}

/** During `work`, the probes count into `recorder`, and the counters stay as they are. */
export async function countInto(recorder: object, work: () => Promise<unknown>): Promise<void> {
  const usual = Reflect.get(globalThis, COUNTERS);
  Reflect.set(globalThis, COUNTERS, recorder);
  try {
    await work();
  } finally {
    Reflect.set(globalThis, COUNTERS, usual);
  }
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
export async function watchComparisons<T>(report: ComparisonLog['report'], work: () => Promise<T>): Promise<T> {
  setTracer(report);
  try {
    return await work();
  } finally {
    setTracer(undefined);
  }
}

/** The distinct unequal pairs that are compared during `work`, the latest last. */
export async function traceComparisons(work: () => Promise<unknown>): Promise<[Operand, Operand][]> {
  const log = new ComparisonLog();
  await watchComparisons(log.report, work);
  return log.pairs();
}
