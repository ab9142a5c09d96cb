import { sizeOf } from '../core/case.ts';
import { type Failure, type Symptom, standingOf } from '../core/failure.ts';
import { mayExplain } from '../core/signature.ts';

const KEPT = 48;

/** Whether `other` has all that `known` needs in order to fail, and would be no better a witness. */
export function accountsFor(known: Symptom, other: Symptom): boolean {
  return standingOf(known) >= standingOf(other) && mayExplain(known.signature, other.signature);
}

/** Orders failures: those on valid input, and then the smallest. */
export function bestFirst(a: Failure, b: Failure): number {
  return standingOf(b) - standingOf(a) || sizeOf(a.test) - sizeOf(b.test);
}

/** Keeps the smallest failure for each signature, and at the end prefers those that bring something new. */
export class Shortlist {
  readonly #bySignature = new Map<string, Failure>();

  /** Returns whether it is the smallest of its signature so far. */
  add(failure: Failure): boolean {
    const { kind, needs, marks, scale, facts = [] } = failure.signature;
    const code = facts.filter((fact) => !/^(again|before) /.test(fact)).sort();
    const key = [kind, needs, marks, Math.floor(Math.log2(scale + 1)), standingOf(failure), code].join('|');
    const known = this.#bySignature.get(key);
    if (known && sizeOf(failure.test) >= sizeOf(known.test)) return false;
    this.#bySignature.set(key, failure);
    return true;
  }

  best(): Failure[] {
    const newSymptom: Failure[] = [];
    const newCode: Failure[] = [];
    const rest: Failure[] = [];
    const seen = new Set<string>();
    for (const failure of [...this.#bySignature.values()].sort(bestFirst)) {
      if (newSymptom.length >= KEPT) break;
      const { facts = [], ...look } = failure.signature;
      if (!newSymptom.some((other) => accountsFor(other, { ...failure, signature: look }))) newSymptom.push(failure);
      else (facts.some((fact) => !seen.has(fact)) ? newCode : rest).push(failure);
      for (const fact of facts) seen.add(fact);
    }
    return [...newSymptom, ...newCode.slice(0, KEPT), ...rest].slice(0, Math.max(KEPT, newSymptom.length + KEPT / 2));
  }
}
