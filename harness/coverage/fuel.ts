/** Every turn of an instrumented loop takes one unit, and calls `spent` with the loop's slot when there is none left. */
export interface Fuel {
  left: number;
  spent(slot: number): void;
  /** Told before a large block of memory is made. It may throw. */
  reserving(bytes: number): void;
}

/** The most that V8 keeps as a small integer on every platform. */
export const FULL_TANK: number = 2 ** 30 - 1;

export const fuel: Fuel = {
  left: FULL_TANK,
  spent() {
    fuel.left = FULL_TANK;
  },
  reserving() {},
};
