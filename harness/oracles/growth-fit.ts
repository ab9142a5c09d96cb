export interface Point {
  /** Bytes of input. */
  bytes: number;
  copied: number;
  cpuMs: number;
}

export interface Growth {
  by: 'copied' | 'cpuMs';
  exponent: number;
  points: readonly Point[];
}

/** Copying each byte this often is past what any doubling or compaction of a buffer needs. */
export const COPIES_FLOOR = 48;
/** Below this, a collection or a compilation can be most of a time. */
export const TIME_FLOOR_MS = 100;

/** The slope of the least-squares line through the points, on logarithmic scales. */
export function exponentOf(points: readonly Point[], by: Growth['by']): number {
  const pairs = points.map((point) => [Math.log(point.bytes), Math.log(Math.max(point[by], 1e-3))]);
  const [meanX, meanY] = [0, 1].map((axis) => pairs.reduce((sum, pair) => sum + pair[axis], 0) / pairs.length);
  const spread = pairs.reduce((sum, [x]) => sum + (x - meanX) ** 2, 0);
  return spread ? pairs.reduce((sum, [x, y]) => sum + (x - meanX) * (y - meanY), 0) / spread : 0;
}

/** Reads measurements at doubling sizes. Counts come before clocks. */
export function superlinear(all: readonly Point[]): Growth | undefined {
  const last = all[all.length - 1];
  const counted = all.slice(-3);
  if (counted.length === 3 && last.copied >= COPIES_FLOOR * last.bytes && exponentOf(counted, 'copied') >= 1.6) {
    return { by: 'copied', exponent: exponentOf(counted, 'copied'), points: counted };
  }
  // Outgrowing a cache or the young heap makes one or two doublings dear. Only a worse algorithm makes three in a row so.
  const timed = all.slice(-5);
  const steep = timed
    .slice(-3)
    .every((point, index) => point.cpuMs >= 2.5 * (timed[index + 1]?.cpuMs ?? Number.POSITIVE_INFINITY));
  if (timed.length < 5 || last.cpuMs < TIME_FLOOR_MS || !steep || exponentOf(timed, 'cpuMs') < 1.5) return undefined;
  return { by: 'cpuMs', exponent: exponentOf(timed, 'cpuMs'), points: timed };
}
