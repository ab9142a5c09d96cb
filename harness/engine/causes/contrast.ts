// Sets a failing case against the passing cases near it.
import type { Contrast } from '../../core/explanation.ts';

/** For each passing case, which of the facts hold of it too. One that another includes is left out. */
export function masksOf(facts: readonly string[], passing: readonly (readonly string[])[]): bigint[] {
  const bits = new Map(facts.map((fact, index) => [fact, 1n << BigInt(index)]));
  const masks = [...new Set(passing.map((some) => some.reduce((mask, fact) => mask | (bits.get(fact) ?? 0n), 0n)))];
  return masks.filter((mask) => !masks.some((other) => other !== mask && (other & mask) === mask));
}

/** Whether some passing case has all of `some`. */
export function passesWith({ facts, passing }: Contrast, some: readonly string[]): boolean {
  const chosen = new Set(some);
  const wanted = facts.reduce((mask, fact, index) => (chosen.has(fact) ? mask | (1n << BigInt(index)) : mask), 0n);
  return passing.some((mask) => (mask & wanted) === wanted);
}

/** The facts that hold of no passing case. */
export function ownFacts({ facts, passing }: Contrast): string[] {
  const seen = passing.reduce((all, mask) => all | mask, 0n);
  return passing.length ? facts.filter((_, index) => !((seen >> BigInt(index)) & 1n)) : [];
}

/** A few facts which between them rule out as many passing cases as can be. */
export function distinguishingFacts(facts: readonly string[], passing: readonly (readonly string[])[]): string[] {
  const chosen: string[] = [];
  for (let left = passing.map((some) => new Set(some)); ; ) {
    const sharing = facts.map((fact) => left.filter((some) => some.has(fact)).length);
    const fewest = sharing.reduce((a, b) => Math.min(a, b), left.length);
    if (fewest === left.length) return chosen;
    const fact = facts[sharing.indexOf(fewest)];
    chosen.push(fact);
    left = left.filter((some) => some.has(fact));
  }
}
