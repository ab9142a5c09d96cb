// Counts the work that a subject has built-in functions do. Unlike a time, it is the same on every machine and every day.

type Method = (this: unknown, ...args: unknown[]) => unknown;
/** A built-in, and how much work a call of it was. */
type Metered = readonly [
  owner: object,
  name: string,
  work: (result: unknown, args: unknown[], self: unknown) => number,
];

const bytesIn = (value: unknown): number => (ArrayBuffer.isView(value) ? value.byteLength : 0);
const lengthOf = (value: unknown): number => (value as { length?: number } | undefined)?.length ?? 0;
const TYPED_ARRAY: object = Object.getPrototypeOf(Uint8Array.prototype);

const COPIERS: readonly Metered[] = [
  [Buffer, 'concat', bytesIn],
  [Buffer, 'from', (_result, [source]) => bytesIn(source)],
  [Buffer.prototype, 'copy', Number],
  [TYPED_ARRAY, 'set', (_result, [source]) => bytesIn(source)],
  [TYPED_ARRAY, 'slice', bytesIn],
  [
    TYPED_ARRAY,
    'copyWithin',
    (_result, [, start = 0, end], self) => Math.max(0, Number(end ?? bytesIn(self)) - Number(start)),
  ],
];

/** A search reads from where it starts to what it finds. */
const searchedTo: Metered[2] = (found, [, from], self) => {
  const start = typeof from !== 'number' ? 0 : from < 0 ? lengthOf(self) + from : from;
  return Math.max(0, (Number(found) < 0 ? lengthOf(self) : Number(found)) - start);
};
/** Where `includes` finds what it looks for is not known, so only a search in vain counts. */
const searchedInVain: Metered[2] = (found, args, self) => (found ? 0 : searchedTo(-1, args, self));

const SEARCHERS: readonly Metered[] = [
  ...[String.prototype, Buffer.prototype, TYPED_ARRAY].map((owner): Metered => [owner, 'indexOf', searchedTo]),
  // That of a Buffer calls `indexOf`.
  ...[String.prototype, TYPED_ARRAY].map((owner): Metered => [owner, 'includes', searchedInVain]),
  [String.prototype, 'split', (_result, [, most], self) => (most === undefined ? lengthOf(self) : 0)],
  [Buffer.prototype, 'toString', lengthOf],
  [TextDecoder.prototype, 'decode', lengthOf],
];

const SHIFTERS = ['shift', 'unshift'].map(
  (name): Metered => [Array.prototype, name, (_result, _args, self) => lengthOf(self)],
);

async function meter(
  builtIns: readonly Metered[],
  work: () => Promise<unknown>,
  onCall?: (amount: number) => void,
): Promise<number> {
  let total = 0;
  const restore = builtIns.map(([owner, name, workOf]) => {
    const methods = owner as Record<string, Method>;
    const original = methods[name];
    methods[name] = function (...args) {
      const result = original.apply(this, args);
      const amount = workOf(result, args, this);
      total += amount;
      onCall?.(amount);
      return result;
    };
    return (): void => {
      methods[name] = original;
    };
  });
  try {
    await work();
  } finally {
    for (const undo of restore) undo();
  }
  return total;
}

/** So many bytes that a built-in copies or searches take about as long as one branch. */
export const BYTES_A_BRANCH = 128;

/** All the work of the three counts below. */
export function countBuiltIns(work: () => Promise<unknown>, onCall?: (amount: number) => void): Promise<number> {
  return meter([...COPIERS, ...SEARCHERS, ...SHIFTERS], work, onCall);
}

/** How many bytes the built-ins copy during `work`. */
export function countCopies(work: () => Promise<unknown>): Promise<number> {
  return meter(COPIERS, work);
}

/** How many elements `shift` and `unshift` move during `work`, if each moves all. V8's do, once an array is long. */
export function countShifts(work: () => Promise<unknown>): Promise<number> {
  return meter(SHIFTERS, work);
}

/** How many bytes or characters the built-ins search, split or turn into text during `work`. */
export function countSearches(work: () => Promise<unknown>): Promise<number> {
  return meter(SEARCHERS, work);
}
