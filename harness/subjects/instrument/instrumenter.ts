import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { COUNTERS } from './probes.ts';
import { type Claim, rewrite } from './rewrite.ts';

export const COUNTER_SLOTS = 1 << 22;
const LONGEST_SOURCE = 4 << 20;
const HARNESS = fileURLToPath(new URL('../../', import.meta.url));

/** Decides which modules get probes, and numbers them. `require` and the `import` hooks run in two threads, with one each. */
export class Instrumenter {
  /** The slots and the sites given out so far, shared between the threads. */
  readonly claimed: Int32Array;
  readonly #dependencies = new Set<string>();

  constructor(claimed: Int32Array = new Int32Array(new SharedArrayBuffer(8))) {
    this.claimed = claimed;
  }

  get slotsUsed(): number {
    return Atomics.load(this.claimed, 0);
  }

  /** What the harness imports by name or relative path is its own. It imports a subject by absolute URL. */
  noteImport(parent: string, specifier: string, file: string): void {
    if (this.#isOurs(parent) && !specifier.startsWith('file:') && !isAbsolute(specifier)) this.#dependencies.add(file);
  }

  instrument(source: string, file: string, isModule: boolean): string {
    if (this.#isOurs(file) || source.length > LONGEST_SOURCE || source.includes(COUNTERS)) return source;
    return rewrite(source, isModule, this.#claim);
  }

  #isOurs(file: string): boolean {
    return file.startsWith(HARNESS) || this.#dependencies.has(file);
  }

  readonly #claim: Claim = (slots, sites) => {
    const slot = this.slotsUsed;
    if (slot + slots > COUNTER_SLOTS) return undefined;
    if (Atomics.compareExchange(this.claimed, 0, slot, slot + slots) !== slot) return this.#claim(slots, sites);
    return { slot, site: Atomics.add(this.claimed, 1, sites) };
  };
}
