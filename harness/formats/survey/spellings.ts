// The longer forms that a length of one byte may have.

import { fixed, marked, varint } from '../number-forms.ts';
import type { Spelling } from '../possible-lengths.ts';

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
