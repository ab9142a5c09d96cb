import { clearCounters, everTaken } from '../../coverage/reach.ts';
import { counters, countersUsed } from '../../coverage/runtime.ts';

/** Counts up to 16 are told apart exactly, so that a loop which compares a keyword byte by byte shows its progress. */
const BUCKETS = Uint32Array.from(
  { length: 256 },
  (_, count) => 1 << (count <= 16 ? count : 12 + Math.ceil(Math.log2(count))),
);

/** Remembers which edges have been taken, and how often in one case. */
export class Novelty {
  edges = 0;
  #seen = new Uint32Array(0);
  readonly #words = new Uint32Array(counters.buffer, counters.byteOffset, counters.length >> 2);

  /** Reads the counters, and clears them unless they are to be read again. */
  take(clear = true): 'edge' | 'count' | undefined {
    const words = (countersUsed() + 3) >> 2;
    if (this.#seen.length < 4 * words) {
      const grown = new Uint32Array(4 * words);
      grown.set(this.#seen);
      this.#seen = grown;
    }
    const seen = this.#seen;
    let news: 'edge' | 'count' | undefined;
    // Most counters are zero, so they are read four at a time.
    for (let word = 0; word < words; word++) {
      if (this.#words[word] === 0) continue;
      for (let slot = 4 * word; slot < 4 * word + 4; slot++) {
        const count = counters[slot];
        if (count === 0 || seen[slot] & BUCKETS[count]) continue;
        if (seen[slot] === 0) this.edges++;
        everTaken[slot] = 1;
        news = seen[slot] === 0 ? 'edge' : (news ?? 'count');
        seen[slot] |= BUCKETS[count];
      }
      if (clear) this.#words[word] = 0;
    }
    return news;
  }

  discard(): void {
    clearCounters();
  }
}
