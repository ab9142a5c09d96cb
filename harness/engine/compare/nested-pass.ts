// Shrinks short inputs of nested values, where taking out one range of bytes leaves no whole value.
import type { StreamCase } from '../../core/case.ts';
import { edit } from '../../core/edit.ts';

const LONGEST = 20;
const LONGEST_ITEM = 6;

/** A value without what encloses it, or a container with one item less. */
export function* unnested(test: StreamCase): Iterable<StreamCase> {
  const { input } = test;
  const { length } = input;
  if (length > LONGEST) return;
  for (let from = 1; from < Math.min(length, 8); from++)
    for (let to = from + 1; to < length; to++)
      yield edit(test, [
        { from: 0, to: from },
        { from: to, to: length },
      ]);
  for (let count = 0; count < Math.min(length, 2); count++) {
    const fewer = { from: count, to: count + 1, bytes: Uint8Array.of(input[count] - 1) };
    for (let from = count + 1; from < length && input[count]; from++)
      for (let to = from + 1; to <= Math.min(length, from + LONGEST_ITEM); to++)
        yield edit(test, [fewer, { from, to }]);
  }
}
