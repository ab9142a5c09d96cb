import type { Figure } from '../../core/result.ts';
import type { BenchSubject } from './bench-subject.ts';
import { presentCore } from './core-affinity.ts';
import type { Footprint, Lap, Prepared } from './job.ts';
import { estimate, percentile } from './statistics.ts';

const ROUNDS = 12;
const WARM_ROUNDS = 4;
/** In each round, every subject runs for one time slice. A shorter one would be below the resolution of the CPU clock. */
const LEAST_SLICE_MS = 15;

/** V8 takes about half of this to compile a new worker's hot code, and until then a pass costs two or three times as much. */
const COLD_SLICE_MS = 400;

/** A subject whose one pass takes longer than this, and than four times its share of time, is left out. */
const LONGEST_PASS_MS = 2000;

/** One subject's measurements on one workload. It has a timing for each round, so subjects compare round by round. */
export interface Entry extends Prepared {
  timings: Lap[];
  footprint?: Footprint;
}

export type Measurement = Map<string, Entry>;

/** Measures one workload, for about `ms` a subject. Only one subject runs at any time. */
export async function measureWorkload(
  benchSubjects: readonly BenchSubject[],
  workload: string,
  ms: number,
): Promise<Measurement> {
  const entries = new Map<BenchSubject, Entry>();
  const core = presentCore();
  for (const benchSubject of benchSubjects) {
    const prepared = await benchSubject.ask(workload, 'prepare', { workload, core });
    if (prepared) entries.set(benchSubject, { ...prepared, timings: [] });
  }
  const [kind] = workload.split('-');
  const sliceMs = Math.max(LEAST_SLICE_MS, ms / (ROUNDS + WARM_ROUNDS));
  for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
    // The order alternates, so that a drift of the machine favours nobody.
    for (const [benchSubject, { timings }] of round % 2 ? [...entries].reverse() : [...entries]) {
      const time = benchSubject.warm.has(kind) ? sliceMs : Math.max(sliceMs, COLD_SLICE_MS);
      benchSubject.warm.add(kind);
      const timing = await benchSubject.ask(workload, 'lap', time);
      const tooSlow = timing && round === -WARM_ROUNDS && timing.costMs > Math.max(LONGEST_PASS_MS, 4 * ms);
      if (tooSlow)
        benchSubject.leaveOut(
          workload,
          `one pass takes ${(timing.costMs / 1000).toFixed(0)} s, which needs a longer --time`,
        );
      if (!timing || tooSlow) entries.delete(benchSubject);
      else if (round >= 0) timings.push(timing);
    }
  }
  for (const [benchSubject, entry] of entries) {
    if (entry.remote) continue;
    entry.footprint = await benchSubject.ask(workload, 'footprint', null);
    if (!entry.footprint) entries.delete(benchSubject);
  }
  return new Map([...entries].map(([{ info }, entry]) => [info.name, entry]));
}

/** In each round, how many of something a second, given how many there are in a pass. */
export function rates({ timings }: Entry, each: number): number[] {
  return timings.map(({ costMs }) => (each / costMs) * 1000);
}

export function figureOf(subject: string, workload: string, entry: Entry): Figure {
  const { bytes, frames, compression, timings, footprint } = entry;
  const { value, low, high } = estimate(rates(entry, 1));
  const samples = timings.flatMap((timing) => timing.samples);
  return {
    subject,
    workload,
    clock: timings[0].clock,
    bytes,
    megabytesPerSecond: (value * bytes) / 1e6,
    framesPerSecond: value * frames,
    margin: Math.max(high - value, value - low) / value,
    latencyMs: { p50: percentile(samples, 0.5), p90: percentile(samples, 0.9), p99: percentile(samples, 0.99) },
    compression,
    ...footprint,
  };
}
