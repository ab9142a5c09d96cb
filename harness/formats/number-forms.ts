// The ways in which protocols write a number.

/** Writes a number, or gives nothing if it does not fit. */
export type Form = (value: bigint) => Buffer | undefined;

/** An integer of `width` bytes, with the bits of `flags` set. A negative one is in two's complement. */
export function fixed(width: number, little: boolean, flags = 0n): Form {
  const limit = flags ? flags & -flags : 1n << BigInt(8 * width);
  return (value) => {
    if (value >= limit) return undefined;
    const bytes = Buffer.from((BigInt.asUintN(8 * width, value) | flags).toString(16).padStart(2 * width, '0'), 'hex');
    return little ? bytes.reverse() : bytes;
  };
}

/** Seven bits a byte, with the top bit set on all but the last. */
export function varint(little: boolean): Form {
  return (value) => {
    const groups: number[] = [];
    for (let rest = value < 0n ? BigInt.asUintN(64, value) : value; rest > 0n || !groups.length; rest >>= 7n)
      groups.push(Number(rest & 0x7fn));
    if (!little) groups.reverse();
    return Buffer.from(groups.map((group, index) => (index < groups.length - 1 ? group | 0x80 : group)));
  };
}

export function digits(radix: number, width = 0): Form {
  return (value) => Buffer.from(value.toString(radix).padStart(value < 0n ? 0 : width, '0'));
}

/** A longer form that a byte announces, as in WebSocket, BER, CBOR and MessagePack. */
export function marked(marker: number, form: Form): Form {
  return (value) => {
    const bytes = form(value);
    return bytes && Buffer.concat([Buffer.of(marker), bytes]);
  };
}

/** 0 and −1, then each power of two up to 2^64 with the number before it. */
export const BOUNDARIES: readonly bigint[] = [
  ...new Set([
    0n,
    -1n,
    ...Array.from({ length: 65 }, (_, power) => [(1n << BigInt(power)) - 1n, 1n << BigInt(power)]).flat(),
  ]),
];
