import type { Searched } from '../../engine/loop.ts';
import type { CheckFailure } from '../triage/triage.ts';
import type { Reached, UnitRef } from '../worker/protocol.ts';

export interface UnitResult
  extends Partial<Pick<Searched, 'curves' | 'vectors' | 'oracles' | 'untested' | 'remarks'> & Reached> {
  cases: number;
  /** Cases that the time limit kept from running. */
  skipped: number;
  unsupported: number;
  failures: CheckFailure[];
  /** What its worker's death counts toward giving the subject up. */
  penalty: number;
}

/** A subject is given up after six crashes, or three hangs or overruns of memory, which cost more time. */
const MOST_PENALTY = 6;

/**
 * One subject's units, and what came of them. A shard runs only its own while they pass. Once one fails it runs all,
 * since which findings come of the failures depends on all of them.
 */
export class UnitQueue {
  readonly units: readonly UnitRef[];
  /** Every unit is to be run here. */
  whole: boolean;
  readonly #results: (UnitResult | undefined)[] = [];
  #queue: number[];
  readonly #others: number[];
  #penalty = 0;

  /** `mine` tells the units of this shard. */
  constructor(units: readonly UnitRef[], mine?: (index: number) => boolean) {
    this.units = units;
    this.whole = !mine;
    // The cores go first. Then the longest, so that no job is left to finish one alone.
    const rank = ({ core, fresh, check }: UnitRef): number => (core ? 0 : fresh || check === 'growth' ? 1 : 2);
    const indexes = units.map((_, index) => index).sort((a, b) => rank(units[a]) - rank(units[b]));
    this.#queue = indexes.filter((index) => mine?.(index) ?? true);
    this.#others = indexes.filter((index) => mine && !mine(index));
  }

  /** The units that no session has begun. */
  get unclaimed(): number {
    // Units before the one at which the subject was given up still count, and a shard may come to them late.
    const last = this.#penalty < MOST_PENALTY ? undefined : this.counted().at(-1)?.index;
    return last === undefined ? this.#queue.length : this.#queue.filter((index) => index < last).length;
  }

  get givenUp(): boolean {
    return this.#penalty >= MOST_PENALTY;
  }

  /** The index of the next unit, and whether none is left after it. */
  claim(): { index: number; last: boolean } {
    if (this.givenUp) this.#queue.sort((a, b) => a - b);
    return { index: this.#queue.shift() ?? 0, last: this.#queue.length === 0 };
  }

  record(index: number, result: UnitResult): void {
    this.#results[index] = result;
    this.#penalty += result.penalty;
    if (this.whole || !result.failures.length) return;
    this.whole = true;
    this.#queue = [...this.#queue, ...this.#others].sort((a, b) => a - b);
  }

  /** The finished units up to the one at which the subject was given up. Later ones ran only by the luck of timing. */
  counted(): (UnitResult & UnitRef)[] {
    const counted: (UnitResult & UnitRef)[] = [];
    let penalty = 0;
    for (const [index, result] of this.#results.entries()) {
      if (result && penalty < MOST_PENALTY) counted.push({ ...result, ...this.units[index], index });
      penalty += result?.penalty ?? 0;
    }
    return counted;
  }
}
