// Reads what a workload cost at doubling sizes. Counts come before clocks.
import { sum } from '../core/group.ts';

export interface Point {
  /** Bytes of input. */
  bytes: number;
  /** Bytes that built-ins copied, and that they searched. */
  copied: number;
  searched: number;
  /** Elements that arrays moved, to lose or gain a first one. */
  shifted: number;
  /** Branches taken. */
  steps: number;
  cpuMs: number;
  /** Grows with the number and the size of its frames. */
  output?: number;
}

type Count = 'copied' | 'searched' | 'shifted' | 'steps';

export interface Growth {
  by: Count | 'cpuMs';
  exponent: number;
  points: readonly Point[];
}

/** Going over each byte this often is past what any doubling or compaction of a buffer needs. */
const TIMES_OVER = 48;
/** Work below this costs nobody anything, however it grows, as in a decoder whose frames are limited to a few kB. */
const FLOORS: Readonly<Record<Count, number>> = {
  copied: 2 ** 24,
  searched: 2 ** 25,
  shifted: 2 ** 28,
  steps: 2 ** 21,
};
const COUNTS = Object.keys(FLOORS) as Count[];

/** Below this, a collection or a compilation can be most of a time. */
const NOISE_MS = 20;
/** A doubling that costs this much more is steep, and one that costs less than `HINT` says nothing of a square. */
const STEEP = 2.6;
const HINT = 2.4;

/** The slope of the least-squares line through the points, on logarithmic scales. */
function exponentOf(points: readonly Point[], by: Growth['by']): number {
  const pairs = points.map((point) => [Math.log(point.bytes), Math.log(Math.max(point[by], 1e-3))]);
  const [meanX, meanY] = [0, 1].map((axis) => sum(pairs, (pair) => pair[axis]) / pairs.length);
  const spread = sum(pairs, ([x]) => (x - meanX) ** 2);
  return spread ? sum(pairs, ([x, y]) => (x - meanX) * (y - meanY)) / spread : 0;
}

/** Whether each of the last `doublings` cost steeply more than the size before it. */
function isSteep(points: readonly Point[], by: Growth['by'], doublings: number, times = STEEP): boolean {
  const last = points.slice(-doublings - 1);
  return last.length > doublings && last.slice(1).every((point, index) => point[by] > times * last[index][by]);
}

/** How many times as long a byte takes at the last size as at the best. */
function slowdown(points: readonly Point[]): number {
  const rates = points.map(({ cpuMs, bytes }) => Math.max(cpuMs, 0.5) / bytes);
  return rates[rates.length - 1] / Math.min(...rates);
}

export function superlinear(all: readonly Point[]): Growth | undefined {
  const [last, points] = [all[all.length - 1], all.slice(-3)];
  const growth = (by: Growth['by']): Growth => ({ by, exponent: exponentOf(points, by), points });
  for (const by of COUNTS) {
    const much = last[by] >= Math.max(FLOORS[by], TIMES_OVER * last.bytes);
    if (much && isSteep(all, by, 2) && points[0][by] > 0 && exponentOf(points, by) >= 1.6) return growth(by);
  }
  // Outgrowing a cache or the young heap makes a doubling or two dear, and load may double any time. So by time alone it
  // takes three steep doublings after which a byte costs eightfold, or two in runs of seconds that are plainly square.
  const sustained = last.cpuMs >= 400 && isSteep(all, 'cpuMs', 3) && slowdown(all) >= 8;
  const long = last.cpuMs >= 2000 && isSteep(all, 'cpuMs', 2) && last.cpuMs >= 9 * points[0].cpuMs;
  return sustained || long ? growth('cpuMs') : undefined;
}

/** Whether the next size may show what this one only hints at. */
export function isUndecided(points: readonly Point[]): boolean {
  const last = points[points.length - 1];
  const counted = COUNTS.some((by) => last[by] > 4 * last.bytes && isSteep(points, by, 1));
  // Noise in the time before the last would hide a steep doubling, and the one before that has its own chance.
  const twoBefore = Math.max(points.at(-3)?.cpuMs ?? Number.POSITIVE_INFINITY, 0.5);
  const steepOverTwo = last.cpuMs >= NOISE_MS / 2 && last.cpuMs < 5 * NOISE_MS && last.cpuMs > HINT ** 2 * twoBefore;
  return counted || steepOverTwo || (last.cpuMs >= NOISE_MS && isSteep(points, 'cpuMs', 1, HINT));
}

/** Whether the work is linear by a margin that no load can close. */
export function isLinear(points: readonly Point[]): boolean {
  const last = points.at(-1);
  if (!last || points.length < 4) return false;
  const counted = COUNTS.every((by) => last[by] <= 4 * last.bytes || exponentOf(points.slice(-3), by) < 1.25);
  return counted && (last.cpuMs < NOISE_MS || slowdown(points) < 3);
}
