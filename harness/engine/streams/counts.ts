import type { StreamCase } from '../../core/case.ts';
import { edit } from '../../core/edit.ts';

/** Counts are looked for this far into the input. */
const SEARCHED = 48;
/** The most header bytes that may lie between a count and what it counts. */
const WIDEST_GAP = 4;

interface Count {
  from: number;
  to: number;
  value: number;
  write(value: number): Uint8Array;
}

/** Whatever could be a length: a decimal number, a byte, or two bytes in either order. */
function* countsIn(input: Buffer): Iterable<Count> {
  const head = input.subarray(0, SEARCHED);
  for (const { 0: digits, index: from } of head.toString('latin1').matchAll(/\d+/g))
    yield { from, to: from + digits.length, value: Number(digits), write: (value) => Buffer.from(String(value)) };
  for (const [from, byte] of head.entries()) {
    yield { from, to: from + 1, value: byte, write: (value) => Uint8Array.of(value) };
    if (from + 2 > head.length || !byte || input.length < 256) continue;
    yield { from, to: from + 2, value: head.readUInt16BE(from), write: (value) => Uint8Array.of(value >> 8, value) };
    yield { from, to: from + 2, value: head.readUInt16LE(from), write: (value) => Uint8Array.of(value, value >> 8) };
  }
}

/**
 * Shortens frames where nothing says how they are laid out. Removing bytes alone would break a frame that carries its
 * length, so each step also lowers a number that may be that length.
 */
export function* lowerCounts(test: StreamCase): Iterable<StreamCase> {
  for (const { from, to, value, write } of countsIn(test.input)) {
    if (value === 0 || to + value > test.input.length) continue;
    for (const less of new Set([value, Math.ceil(value / 2), 1])) {
      for (let end = to + value; end <= Math.min(test.input.length, to + value + WIDEST_GAP); end++) {
        for (const start of new Set([end - less, end - value])) {
          yield edit(test, [
            { from, to, bytes: write(value - less) },
            { from: start, to: start + less },
          ]);
        }
      }
    }
  }
}
