import type { Figure } from '../../core/result.ts';
import type { BenchSubject } from './bench-subject.ts';
import { presentCore } from './core-affinity.ts';
import type { Footprint, Lap, Prepared } from './job.ts';
import { estimate, percentile } from './statistics.ts';

const ROUNDS = 12;
const WARM_ROUNDS = 4;
/** A shorter lap would be lost in the grain of the CPU clock. */
const LEAST_LAP_MS = 15;

/** V8 takes about half of this to compile a new worker's hot code, and until then a pass costs two or three times as much. */
const COLD_LAP_MS = 400;

/** A subject whose one pass takes longer than this, and than four times its share of time, is left out. */
const LONGEST_PASS_MS = 2000;

/** One subject's measurements on one workload. The nth laps of all subjects were run one after another. */
export interface Entry extends Prepared {
  laps: Lap[];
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
    if (prepared) entries.set(benchSubject, { ...prepared, laps: [] });
  }
  const [side] = workload.split('-');
  const lapMs = Math.max(LEAST_LAP_MS, ms / (ROUNDS + WARM_ROUNDS));
  for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
    // The order alternates, so that a drift of the machine favours nobody.
    for (const [benchSubject, { laps }] of round % 2 ? [...entries].reverse() : [...entries]) {
      const time = benchSubject.warm.has(side) ? lapMs : Math.max(lapMs, COLD_LAP_MS);
      benchSubject.warm.add(side);
      const lap = await benchSubject.ask(workload, 'lap', { ms: time });
      const tooSlow = lap && round === -WARM_ROUNDS && lap.costMs > Math.max(LONGEST_PASS_MS, 4 * ms);
      if (tooSlow)
        benchSubject.excuse(
          workload,
          `one pass takes ${(lap.costMs / 1000).toFixed(0)} s, which needs a longer --time`,
        );
      if (!lap || tooSlow) entries.delete(benchSubject);
      else if (round >= 0) laps.push(lap);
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
export function rates({ laps }: Entry, each: number): number[] {
  return laps.map(({ costMs }) => (each / costMs) * 1000);
}

export function figureOf(subject: string, workload: string, entry: Entry): Figure {
  const { bytes, frames, compression, laps, footprint } = entry;
  const { value, low, high } = estimate(rates(entry, 1));
  const samples = laps.flatMap((lap) => lap.samples);
  return {
    subject,
    workload,
    clock: laps[0].clock,
    bytes,
    megabytesPerSecond: (value * bytes) / 1e6,
    framesPerSecond: value * frames,
    margin: Math.max(high - value, value - low) / value,
    latencyMs: { p50: percentile(samples, 0.5), p90: percentile(samples, 0.9), p99: percentile(samples, 0.99) },
    compression,
    ...footprint,
  };
}
