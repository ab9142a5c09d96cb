import { Random } from '../../core/random.ts';

/**
 * A decoder may call `Math.random`, as for the entry that a cache drops. Its branches would then differ from run to run,
 * and with them the course of a guided search. So while `isWanted`, every worker gives the same sequence.
 */
export function seedMathRandom(isWanted: () => boolean): void {
  const { random: real } = Math;
  const seeded = new Random('Math.random');
  Math.random = () => (isWanted() ? seeded.below(2 ** 32) / 2 ** 32 : real());
}
