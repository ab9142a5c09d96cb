import { sizeOf } from '../core/case.ts';
import type { Failure } from '../core/failure.ts';
import { mayExplain } from '../core/signature.ts';

const KEPT = 48;

/** Keeps the smallest failure for each signature, and at the end prefers those that no other explains. */
export class Shortlist {
  readonly #bySignature = new Map<string, Failure>();

  add(failure: Failure): void {
    const { kind, needs, marks, scale } = failure.signature;
    const key = [kind, needs, marks, Math.floor(Math.log2(scale + 1))].join('|');
    const known = this.#bySignature.get(key);
    if (!known || sizeOf(failure.test) < sizeOf(known.test)) this.#bySignature.set(key, failure);
  }

  best(): Failure[] {
    const novel: Failure[] = [];
    const rest: Failure[] = [];
    for (const failure of [...this.#bySignature.values()].sort((a, b) => sizeOf(a.test) - sizeOf(b.test))) {
      const explained = novel.some((other) => mayExplain(other.signature, failure.signature));
      if (novel.length < KEPT) (explained ? rest : novel).push(failure);
    }
    return [...novel, ...rest].slice(0, KEPT);
  }
}
