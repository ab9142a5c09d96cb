/** A value, and the interval in which the truth lies. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

/**
 * The median with the sign test's interval, at 95% or better from 6 values on. It assumes nothing of the noise, and a
 * few rounds that were disturbed do not move it.
 */
export function estimate(values: readonly number[]): Estimate {
  const sorted = values.toSorted((a, b) => a - b);
  const { length } = sorted;
  let dropped = 0;
  let term = 2 ** -length;
  for (let tail = term; ; dropped++) {
    term *= (length - dropped) / (dropped + 1);
    tail += term;
    if (tail > 0.025 || dropped >= length / 2 - 1) break;
  }
  const value = (sorted[(length - 1) >> 1] + sorted[length >> 1]) / 2;
  return { value, low: sorted[dropped], high: sorted[length - 1 - dropped] };
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}
