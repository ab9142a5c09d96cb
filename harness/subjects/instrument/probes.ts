// The text that is inserted into a module. Every probe first asks whether its global exists, so a
// function that is stringified and run in a worker or another context still works.

/** The global that holds the counters. */
export const COUNTERS = '__framecheckCounters';
/** The global that is a function while comparisons are traced, and undefined otherwise. */
export const TRACER = '__framecheckTrace';

/** Stand-ins for numbers, which are known only once the module has claimed its range of counters and sites. */
export const SLOT = '\ue000';
export const SITE = '\ue001';

export const COUNT = `typeof ${COUNTERS}=="object"&&${COUNTERS}[${SLOT}]++`;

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
