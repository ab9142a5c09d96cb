// The text that is inserted into a module. Probes use variables of their module, which cost next to nothing to read. Each
// first asks whether its variable exists, so a function that is stringified and run in another context still works.

/** The variable that holds the counters. */
export const COUNTERS = '__framecheckCounters';
/** The variable that is a function while comparisons are traced, and undefined otherwise. */
const TRACER = '__framecheckTrace';
/** The variable that holds the fuel of loops. */
const FUEL = '__framecheckFuel';
/** The variable that says whether a branch which has been counted is to be counted again: `true`, or undefined. */
const AGAIN = '__framecheckAgain';

/** The global that stands in for `Array` where that is called with one argument. */
export const ARRAYS = '__framecheckArrays';
/** The global to which each module gives two functions: one sets those variables, and one has every branch counted anew. */
export const BIND = '__framecheckBind';

/** The variable that is `true` while a branch is to be counted. */
const armed = (branch: number): string => `__fa${branch}`;

/** Goes before the first statement of a module that has so many branches. */
export function prologue(branches: number): string {
  const flags = Array.from({ length: branches }, (_, branch) => armed(branch));
  const shared = [COUNTERS, TRACER, FUEL, AGAIN];
  const set = `(...values)=>{[${shared}]=values}`;
  const arm = `()=>{${flags.map((flag) => `${flag}=true;`).join('')}}`;
  return `var ${[...shared, ...flags]};typeof ${BIND}=="function"&&${BIND}(${set},${arm});`;
}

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
  return `typeof ${armed(branch)}=="boolean"&&(${armed(branch)}=${AGAIN},${COUNTERS}[${slotOf(branch)}]++)`;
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
