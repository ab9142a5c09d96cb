import type { Edit } from '../../core/edit.ts';

/** How far before an edit a length is looked for, and how much header or trailer it may count besides. */
const SLACK = 8;

/**
 * For an edit that changes the size of a field: the same edit, with the bytes that seem to count that field put right.
 * First the nearest such byte alone, then all of them, as for a string with a length inside a frame with one.
 */
export function* recounted(input: Buffer, change: Edit): Iterable<Edit[]> {
  const { from, to, bytes } = change;
  const growth = (bytes?.length ?? 0) - (to - from);
  if (growth === 0) return;
  const counts: Edit[] = [];
  for (let offset = Math.max(0, from - SLACK); offset < from; offset++) {
    const count = input[offset];
    if (count >= to - from && Math.abs(offset + 1 + count - to) <= SLACK && count + growth <= 0xff)
      counts.push({ from: offset, to: offset + 1, bytes: Uint8Array.of(count + growth) });
  }
  if (counts.length > 0) yield [...counts.slice(-1), change];
  if (counts.length > 1) yield [...counts, change];
}
