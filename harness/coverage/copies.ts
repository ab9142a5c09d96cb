type Method = (this: unknown, ...args: unknown[]) => unknown;

const lengthOf = (value: unknown): number => (ArrayBuffer.isView(value) ? value.byteLength : 0);
const TYPED_ARRAY: object = Object.getPrototypeOf(Uint8Array.prototype);

/** The built-ins that copy bytes, each with how many a call copied. */
const COPIERS: readonly [
  owner: object,
  name: string,
  copied: (result: unknown, args: unknown[], self: unknown) => number,
][] = [
  [Buffer, 'concat', lengthOf],
  [Buffer, 'from', (_result, [source]) => lengthOf(source)],
  [Buffer.prototype, 'copy', Number],
  [TYPED_ARRAY, 'set', (_result, [source]) => lengthOf(source)],
  [TYPED_ARRAY, 'slice', lengthOf],
  [
    TYPED_ARRAY,
    'copyWithin',
    (_result, [, start = 0, end], self) => Math.max(0, Number(end ?? lengthOf(self)) - Number(start)),
  ],
];

/** How many bytes the built-ins copy during `work`. Unlike a time, it is the same on every machine and every day. */
export async function countCopies(work: () => Promise<unknown>, onCopy?: (bytes: number) => void): Promise<number> {
  let bytes = 0;
  const restore = COPIERS.map(([owner, name, copied]) => {
    const methods = owner as Record<string, Method>;
    const original = methods[name];
    methods[name] = function (...args) {
      const result = original.apply(this, args);
      const amount = copied(result, args, this);
      bytes += amount;
      onCopy?.(amount);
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
  return bytes;
}
