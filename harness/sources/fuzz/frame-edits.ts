// The edits that are tried in turn on one frame of an unknown protocol.

import { repeat } from '../../core/bytes.ts';
import { type Edit, edit } from '../../core/edit.ts';
import { lengthen, withFrameLength } from '../../formats/possible-lengths.ts';

/** How far into a frame single bytes are edited. */
const MOST_OFFSETS = 40;
/** The usual widths of a number, and of a field that is a tag and a number. */
const NUMBER_SIZES = [1, 2, 3, 4, 8, 16];
const TAGGED_SIZES = [2, 3, 5];

/** Gives the frame after an edit, with its length kept true. */
export function editorOf(frame: Buffer): (change: Edit) => Buffer {
  const mend = withFrameLength(frame);
  return (change) => edit({ role: 'decode', options: {}, input: frame, ends: [] }, mend(change)).input;
}

export const offsetsOf = (frame: Buffer): number[] => [...frame.subarray(0, MOST_OFFSETS).keys()];

/** One more field, one less, and one of another size. These are what a new kind of frame most often lacks. */
export function* resizings(frame: Buffer): Iterable<Edit> {
  const end = frame.length;
  // A field of text may have to end as the frame does.
  const fills = [Buffer.of(0), Buffer.of(1), Buffer.of('a'.charCodeAt(0), frame[end - 1])];
  for (const size of NUMBER_SIZES)
    for (const fill of fills) yield { from: end, to: end, bytes: repeat(fill, size).subarray(-size) };
  for (const from of offsetsOf(frame)) {
    yield { from, to: from, bytes: Uint8Array.of(0) };
    if (frame[from]) yield { from, to: from, bytes: Uint8Array.of(frame[from]) };
    yield { from, to: from + 1 };
    if (from) yield { from, to: end };
    yield* TAGGED_SIZES.flatMap((size) => lengthen(frame, from, Buffer.alloc(size, 1)) ?? []);
  }
}

/** Other values for a byte: each bit flipped, and the extremes. Either half of a frame's first byte may be its type. */
export function otherValues(frame: Buffer, offset: number): number[] {
  const byte = frame[offset];
  const flips = Array.from({ length: 8 }, (_, bit) => byte ^ (1 << bit));
  const halves = Array.from({ length: offset ? 0 : 16 }, (_, bits) => [byte ^ bits, byte ^ (bits << 4)]).flat();
  return [...flips, ...halves, 0, 0xff];
}
