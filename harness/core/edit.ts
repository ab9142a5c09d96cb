import { hasEmptyChunk, type StreamCase } from './case.ts';

/** Puts `bytes` in place of the input from `from` up to `to`. */
export interface Edit {
  from: number;
  to: number;
  bytes?: Uint8Array;
}

/** Applies edits, which are in order and do not overlap. Each cut stays with the bytes around it. */
export function edit(test: StreamCase, edits: readonly Edit[]): StreamCase {
  const parts: Uint8Array[] = [];
  const ends: number[] = [];
  let copied = 0;
  let shift = 0;
  let next = 0;
  for (const { from, to, bytes } of edits) {
    const length = bytes?.length ?? 0;
    for (; next < test.ends.length && (test.ends[next] < to || test.ends[next] <= from); next++) {
      ends.push(Math.min(test.ends[next], from + length) + shift);
    }
    parts.push(test.input.subarray(copied, from));
    if (bytes) parts.push(bytes);
    copied = to;
    shift += length - (to - from);
  }
  for (; next < test.ends.length; next++) ends.push(test.ends[next] + shift);
  parts.push(test.input.subarray(copied));
  const input = Buffer.concat(parts);
  if (ends.length) ends[ends.length - 1] = input.length;
  const keepEmpty = test.role === 'encode' || hasEmptyChunk(test.ends);
  return { ...test, input, ends: keepEmpty ? ends : withoutEmpty(ends) };
}

export function withoutEmpty(ends: readonly number[]): number[] {
  return ends.filter((end, index) => end > (index ? ends[index - 1] : 0));
}

/** Ranges of a sequence to try removing: halves, then quarters, and so on. A long one gets only a few of each size. */
export function* ranges(length: number): Iterable<[from: number, to: number]> {
  if (length <= 12) {
    for (let size = length; size >= 1; size--) for (let to = length; to >= size; to--) yield [to - size, to];
    return;
  }
  for (let size = 2 ** Math.floor(Math.log2(length)); size >= 1; size /= 2) {
    const stride = Math.max(size, Math.ceil(length / (length > 256 ? 4 : 64)));
    for (let to = length; to > size; to -= stride) yield [to - size, to];
    yield [0, size];
  }
  // A header and its body, or a character, seldom lie on a power of two.
  if (length <= 64) for (const size of [6, 5, 4, 3, 2]) for (let to = length; to >= size; to--) yield [to - size, to];
}
