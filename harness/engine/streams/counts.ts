import type { StreamCase } from '../../core/case.ts';
import { edit } from '../../core/edit.ts';
import { possibleLengths } from '../../formats/possible-lengths.ts';

/** Counts are looked for this far into the input. */
const SEARCHED = 48;
/** The most header bytes that may lie between a count and what it counts. */
const WIDEST_GAP = 4;

/**
 * Shortens frames where nothing says how they are laid out. Removing bytes alone would break a frame that carries its
 * length, so each step also lowers a number that may be that length.
 */
export function* lowerCounts(test: StreamCase): Iterable<StreamCase> {
  for (const { from, to, form, value: count } of possibleLengths(test.input, 0, SEARCHED)) {
    const value = Number(count);
    if (value === 0 || to + value > test.input.length) continue;
    for (const less of new Set([value, Math.ceil(value / 2), 1])) {
      for (let end = to + value; end <= Math.min(test.input.length, to + value + WIDEST_GAP); end++) {
        for (const start of new Set([end - less, end - value])) {
          yield edit(test, [
            { from, to, bytes: form(BigInt(value - less)) },
            { from: start, to: start + less },
          ]);
        }
      }
    }
  }
}
