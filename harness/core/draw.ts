import fc from 'fast-check';
import type { Random } from './random.ts';

/** Values of a fast-check arbitrary, seeded from `random`. */
export function draw<T>(arbitrary: fc.Arbitrary<T>, count: number, random: Random): T[] {
  return fc.sample(arbitrary, { seed: random.below(2 ** 31), numRuns: count, unbiased: true });
}
