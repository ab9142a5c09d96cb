// Edits to one frame of an unknown protocol, which keep its length field true where it seems to have one.

import { join, repeat } from '../../core/bytes.ts';
import type { Edit } from '../../core/edit.ts';
import { lengthen } from './mutations.ts';

/** How far into a frame a length field is looked for, and single bytes are edited. */
const LONGEST_HEADER = 8;
const MOST_OFFSETS = 40;

/** The offset of a byte that counts the rest of the frame, give or take a header or a trailer. */
function lengthOffset(frame: Buffer): number | undefined {
  const offsets = [...frame.subarray(0, LONGEST_HEADER).keys()];
  const uncounted = (offset: number): number => frame.length - offset - 1 - frame[offset];
  return (
    offsets.find((offset) => uncounted(offset) === 0) ??
    offsets.find(
      (offset) => frame[offset] > 0 && Math.abs(uncounted(offset)) <= LONGEST_HEADER && frame[offset] < 32,
    ) ??
    offsets.find((offset) => frame[offset] > 0 && uncounted(offset) < 0 && uncounted(offset) >= -offset - 1)
  );
}

export function edited(frame: Buffer, { from, to, bytes }: Edit): Buffer {
  const result = join(frame.subarray(0, from), bytes ?? '', frame.subarray(to));
  const offset = result.length === frame.length ? undefined : lengthOffset(frame);
  if (offset !== undefined && offset < from) result[offset] += result.length - frame.length;
  return result;
}

export const offsetsOf = (frame: Buffer): number[] => [...frame.subarray(0, MOST_OFFSETS).keys()];

/** One more field, one less, and one of another size. These are what a new kind of frame most often lacks. */
export function* resizings(frame: Buffer): Iterable<Edit> {
  const end = frame.length;
  for (const size of [1, 2, 3, 4, 8, 17])
    for (const fill of ['\0', '\x01', 'a\0']) yield { from: end, to: end, bytes: repeat(fill, size).subarray(-size) };
  for (const from of offsetsOf(frame)) {
    yield { from, to: from, bytes: Uint8Array.of(0) };
    if (frame[from]) yield { from, to: from, bytes: Uint8Array.of(frame[from]) };
    yield { from, to: from + 1 };
    if (from) yield { from, to: end };
    // What may be a count is made to count more.
    for (const more of frame[from] < 32 ? [Uint8Array.of(1, 1), Uint8Array.of(2, 0, 1, 97, 0)] : []) {
      const change = lengthen(frame, from, more);
      if (change) yield change;
    }
  }
}

/** Other values for a byte. The first often holds a type in its upper half. */
export function otherValues(frame: Buffer, offset: number): number[] {
  const byte = frame[offset];
  const flips = Array.from({ length: 8 }, (_, bit) => byte ^ (1 << bit));
  const types = Array.from({ length: offset ? 0 : 16 }, (_, type) => [type << 4, (type << 4) | (byte & 15)]).flat();
  return [...flips, ...types, 0, 0xff];
}
