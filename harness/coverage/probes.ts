// The text that is inserted into a module. Every probe first asks whether its global exists, so a
// function that is stringified and run in a worker or another context still works.

/** The global that holds the counters. */
export const COUNTERS = '__framecheckCounters';
/** The global that is a function while comparisons are traced, and undefined otherwise. */
export const TRACER = '__framecheckTrace';

/** The global that stands in for `Array` where that is called with one argument. */
export const ARRAYS = '__framecheckArrays';

/** The global that holds the fuel of loops. */
export const FUEL = '__framecheckFuel';

/**
 * Numbers are known only once the module has claimed its range of counters and sites, so stand-ins come first. All have
 * one width, which keeps every position in a module the same in every worker.
 */
const WIDTH = 8;
const SITE = '\ue001'.padEnd(WIDTH);
export const SLOTS = /\ue000([\d ]{7})/g;
export const SITES = /\ue001 {7}/g;

export const padded = (number: number): string => String(number).padEnd(WIDTH);

const slotOf = (branch: number): string => `\ue000${branch}`.padEnd(WIDTH);

/** Counts the branch with this index in its module. */
export function count(branch: number): string {
  return `typeof ${COUNTERS}=="object"&&${COUNTERS}[${slotOf(branch)}]++`;
}

/** Takes fuel for one turn of the loop whose body is this branch. */
export function burn(branch: number): string {
  return `typeof ${FUEL}=="object"&&--${FUEL}.left<0&&${FUEL}.spent(${slotOf(branch)})`;
}

/** Reports each list of arguments to the tracer, as a site of its own. */
export function trace(...reports: string[][]): string {
  return `typeof ${TRACER}=="function"&&(${reports.map((values) => `${TRACER}(${SITE},${values})`)})`;
}

/** The local variables that let a probe see a value without evaluating it twice. One set a function. */
export class Temporaries {
  #held = 0;
  #most = 0;

  /** Lends names that nothing inside `use` is given again. */
  lend(count: number, use: (names: string[]) => void): void {
    const names = Array.from({ length: count }, (_, index) => `__fc${this.#held + index}`);
    this.#held += count;
    this.#most = Math.max(this.#most, this.#held);
    use(names);
    this.#held -= count;
  }

  get declaration(): string {
    return this.#most ? `var ${Array.from({ length: this.#most }, (_, index) => `__fc${index}`)};` : '';
  }
}
