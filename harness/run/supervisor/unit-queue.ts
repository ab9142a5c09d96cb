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

const inOrder = (a: readonly number[], b: readonly number[]): number => Math.min(...a) - Math.min(...b);

/**
 * Divides units into batches, each for one worker to run in order. A guided search takes the same course only after the
 * same cases, and a new worker costs as much as thousands of cases. So the first search of each check shares a batch with
 * the cores, which have to come before it. The core of `growth` is not among them, since a clock may lengthen it.
 */
function batchesOf(units: readonly UnitRef[]): number[][] {
  const isFirstSearch = (unit: UnitRef): boolean =>
    unit === units.find(({ guided, check }) => guided && check === unit.check);
  const leads = (unit: UnitRef): boolean =>
    units.some(({ guided }) => guided) && (isFirstSearch(unit) || (!!unit.core && unit.check !== 'growth'));
  // The cores go first. Then the longest, so that no job is left to finish one alone.
  const rank = ({ core, guided, check }: UnitRef): number => (core ? 0 : guided || check === 'growth' ? 1 : 2);
  const order = [...units.keys()].sort((a, b) => rank(units[a]) - rank(units[b]));
  const others = order.filter((index) => !leads(units[index])).map((index) => [index]);
  return [order.filter((index) => leads(units[index])), ...others].filter(({ length }) => length);
}

/**
 * One subject's units, and what came of them. A shard runs only its own while they pass. Once one fails it runs all,
 * since which findings come of the failures depends on all of them.
 */
export class UnitQueue {
  readonly units: readonly UnitRef[];
  /** Every unit is to be run here. */
  whole: boolean;
  readonly #results: (UnitResult | undefined)[] = [];
  #queue: number[][];
  readonly #others: number[][];
  #penalty = 0;

  /** `mine` tells the units of this shard. */
  constructor(units: readonly UnitRef[], mine?: (index: number) => boolean) {
    this.units = units;
    this.whole = !mine;
    const batches = batchesOf(units);
    this.#queue = batches.filter(([first]) => mine?.(first) ?? true);
    this.#others = batches.filter((batch) => !this.#queue.includes(batch));
  }

  /** The batches that no session has begun. */
  get unclaimed(): number {
    return this.#queue.filter((batch) => batch.some((index) => this.counts(index))).length;
  }

  /** Units before the one at which the subject was given up still count, and a shard may come to them late. */
  counts(index: number): boolean {
    return !this.givenUp || index < (this.counted().at(-1)?.index ?? 0);
  }

  get givenUp(): boolean {
    return this.#penalty >= MOST_PENALTY;
  }

  /** The indexes of the units in the next batch, and whether none is left after it. */
  claim(): { batch: number[]; last: boolean } {
    if (this.givenUp) this.#queue.sort(inOrder);
    return { batch: this.#queue.shift() ?? [], last: this.#queue.length === 0 };
  }

  record(index: number, result: UnitResult): void {
    this.#results[index] = result;
    this.#penalty += result.penalty;
    if (this.whole || !result.failures.length) return;
    this.whole = true;
    this.#queue = [...this.#queue, ...this.#others].sort(inOrder);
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
