// The numbers that some bytes of a sample could be.

import { digits, fixed, marked, varint } from '../number-forms.ts';
import type { Spelling } from './growable-part.ts';

const WIDTHS = [8, 4, 3, 2, 1];

/** Runs of decimal digits, and runs of hex digits that are words of their own. */
export function* textNumbers(sample: Buffer): Iterable<Spelling> {
  const text = sample.toString('latin1');
  for (const [radix, pattern, prefix] of [
    [10, /\d{1,20}/g, ''],
    [16, /(?<![0-9a-z])[0-9a-f]{1,8}(?![0-9a-z])/gi, '0x'],
  ] as const) {
    for (const { 0: word, index: from } of text.matchAll(pattern))
      yield {
        from,
        to: from + word.length,
        value: BigInt(prefix + word),
        form: digits(radix, word[0] === '0' ? word.length : 0),
        textual: true,
      };
  }
}

/** The binary numbers whose lowest byte is at `offset`, the widest first. */
export function* binaryNumbers(sample: Buffer, offset: number): Iterable<Spelling> {
  for (const width of WIDTHS) {
    for (const little of width > 1 ? [false, true] : [false]) {
      const from = little ? offset : offset - width + 1;
      if (from < 0 || from + width > sample.length) continue;
      const bytes = Buffer.from(sample.subarray(from, from + width));
      const value = BigInt(`0x${(little ? bytes.reverse() : bytes).toString('hex')}`);
      yield { from, to: from + width, value, form: fixed(width, little) };
    }
  }
}

/** The varint that begins at `from`, with its low bits first. */
export function* varintAt(sample: Buffer, from: number): Iterable<Spelling> {
  let value = 0n;
  for (let to = from + 1; to <= Math.min(sample.length, from + 5); to++) {
    value |= BigInt(sample[to - 1] & 0x7f) << BigInt(7 * (to - 1 - from));
    if (sample[to - 1] >= 0x80) continue;
    yield { from, to, value, form: varint(true) };
    return;
  }
}

/** Longer forms of a one-byte length that say by their top bits how long they are. */
export function* flaggedForms(from: number, value: bigint): Iterable<Spelling> {
  const forms = [varint(false), fixed(2, false, 0x8000n), fixed(2, false, 0x4000n), fixed(4, false, 0x8000_0000n)];
  for (const form of forms) yield { from, to: from + 1, value, form };
}

/**
 * Longer forms of the one-byte length at `offset` that begin with a marker. The marker stands in its place, where the
 * likeliest is `firstRefused`, or in place of the type before it.
 */
export function* markedForms(sample: Buffer, offset: number, value: bigint, firstRefused: number): Iterable<Spelling> {
  const near = (byte: number, count: number): number[] =>
    Array.from({ length: count }, (_, step) => byte + step).filter((each) => each < 256);
  const own = new Set([...near(firstRefused, 6), ...near(0x81, 4), ...near(0xfc, 4), ...near(0xd9, 3), 0, 1]);
  const types =
    offset > 0
      ? new Set([...near(sample[offset - 1] + 1, 3), ...[2, 0x10, 0x80].map((bit) => sample[offset - 1] ^ bit)])
      : [];
  for (const width of [1, 2, 3, 4, 8]) {
    for (const little of width > 1 ? [false, true] : [false]) {
      for (const [from, markers] of [
        [offset, own],
        [offset - 1, types],
      ] as const) {
        for (const marker of markers) yield { from, to: offset + 1, value, form: marked(marker, fixed(width, little)) };
      }
    }
  }
}
