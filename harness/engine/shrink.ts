import { inTime } from '../core/deadline.ts';

/** Proposes cases that are simpler than the given one, boldest first. */
export type Pass<C> = (test: C) => Iterable<C>;

export interface Shrinking<C> {
  passes: readonly Pass<C>[];
  /** Whether the case still fails in the same way. */
  fails(test: C): Promise<boolean>;
  /** Equal for equal cases, so that none is run twice. */
  key(test: C): string;
  cost(test: C): number;
  /** The total cost that may be spent. It is a count, not a time, so the outcome is repeatable. */
  budget: number;
}

/** Applies each pass for as long as it helps, until none does, the budget is spent or the time limit passes. */
export async function shrink<C>(start: C, how: Shrinking<C>): Promise<C> {
  const tried = new Set([how.key(start)]);
  let best = start;
  let left = how.budget;

  const improve = async (pass: Pass<C>): Promise<boolean> => {
    for (const candidate of pass(best)) {
      if (left <= 0) break;
      const key = how.key(candidate);
      const cost = how.cost(candidate);
      // Proposing a case again is cheaper than running it, but not free.
      left -= tried.has(key) ? cost / 16 : cost;
      if (tried.has(key)) continue;
      tried.add(key);
      const fails = await inTime(() => how.fails(candidate));
      if (fails === undefined) left = 0;
      if (fails) {
        best = candidate;
        return true;
      }
    }
    return false;
  };

  for (let before: C | undefined; before !== best && left > 0; ) {
    before = best;
    for (const pass of how.passes) while (await improve(pass));
  }
  return best;
}
