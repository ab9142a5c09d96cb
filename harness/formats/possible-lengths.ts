// Which bytes of an input may be a length, where no format says so. The fuzzer and the shrinker act on these guesses,
// and the survey tries the same numbers on the decoder.

import { join } from '../core/bytes.ts';
import type { Edit } from '../core/edit.ts';
import { digits, type Form, fixed, varint } from './number-forms.ts';

/** How far a length may stand before what it counts, and how much header or trailer it may count or leave out. */
const SLACK = 8;
const WIDTHS = [8, 4, 3, 2, 1];
const BYTE = fixed(1, false);

/** One way of writing a number in place of the bytes from `from` to `to`. */
export interface Spelling {
  from: number;
  to: number;
  /** The number that stands there now. */
  value: bigint;
  form: Form;
  /** It is written in digits. */
  textual?: boolean;
}

export function respelt({ from, to, form }: Spelling, value: bigint): Edit | undefined {
  const bytes = form(value);
  return bytes && { from, to, bytes };
}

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
export function* binaryNumbers(sample: Buffer, offset: number, widths: readonly number[] = WIDTHS): Iterable<Spelling> {
  for (const width of widths) {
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

const isPrintable = (byte: number | undefined): boolean => byte !== undefined && byte >= 0x20 && byte < 0x7f;

/** Whether a byte lies in a run of text, where it is no binary number. */
export function isInText(sample: Buffer, offset: number): boolean {
  return [-2, -1, 0].some((start) => [0, 1, 2].every((step) => isPrintable(sample[offset + start + step])));
}

/** Where the bytes end that a length counts, if it counts from just after itself. */
export const endOf = ({ to, value }: Spelling): number => to + Number(value);

/** The numbers written between `from` and `to` that the rest of the input is long enough for: digits first, then bytes. */
export function possibleLengths(input: Buffer, from: number, to: number): Spelling[] {
  const part = input.subarray(from, to);
  const texts = [...textNumbers(part)];
  // One digit reads the same in hex as in decimal, which comes first.
  const numbers = texts.filter(
    (each) => each === texts.find(({ from, value }) => from === each.from && value === each.value),
  );
  for (const [offset, byte] of part.entries()) {
    numbers.push({ from: offset, to: offset + 1, value: BigInt(byte), form: BYTE });
    // The lowest byte stands for a wider number that is under 256.
    if (input.length > 0xff) numbers.push(...[...binaryNumbers(part, offset, [2])].filter(({ value }) => value > 0xff));
  }
  return numbers
    .map((each) => ({ ...each, from: from + each.from, to: from + each.to }))
    .filter((each) => endOf(each) <= input.length + SLACK);
}

/** The possible lengths just before `from` that count up to `to`, or nearly so, in the order of the input. */
function lengthsOf(input: Buffer, from: number, to: number): Spelling[] {
  // Text is full of letters that nearly fit. After a zero, such a byte is more likely the end of a wider number.
  const isLetter = (each: Spelling): boolean =>
    !each.textual && isInText(input, each.from) && input[each.from - 1] !== 0;
  return possibleLengths(input, Math.max(0, from - SLACK), from)
    .filter((each) => endOf(each) === to || (Math.abs(endOf(each) - to) <= SLACK && each.value > 0 && !isLetter(each)))
    .sort((a, b) => a.from - b.from);
}

/** The edits that make these lengths true again after `change`. */
function mended(lengths: readonly Spelling[], { from, to, bytes }: Edit): Edit[] {
  const growth = BigInt((bytes?.length ?? 0) - (to - from));
  const edits: Edit[] = [];
  for (const length of growth ? lengths : []) {
    const apart = length.to <= from && length.from >= (edits.at(-1)?.to ?? 0);
    const mend = apart && length.value >= to - from ? respelt(length, length.value + growth) : undefined;
    if (mend) edits.push(mend);
  }
  return edits;
}

/**
 * For an edit that changes the size of a field: the same edit, with the lengths before that field put right. First the
 * nearest alone, then all of them, as for a string with a length inside a frame with one.
 */
export function* withFieldLengths(input: Buffer, change: Edit): Iterable<Edit[]> {
  const edits = mended(lengthsOf(input, change.from, change.to), change);
  if (edits.length > 0) yield [...edits.slice(-1), change];
  if (edits.length > 1) yield [...edits, change];
}

/** Makes an edit anywhere in a frame, with the length in the frame's header put right if it seems to have one. */
export function withFrameLength(frame: Buffer): (change: Edit) => Edit[] {
  const lengths = lengthsOf(frame, Math.min(SLACK, frame.length), frame.length);
  const likeliest = [...lengths.filter((each) => endOf(each) === frame.length), ...lengths].slice(0, 1);
  return (change) => [...mended(likeliest, change), change];
}

/** Takes the byte at `from` for the length of what follows it, and makes both longer. */
export function lengthen(input: Buffer, from: number, more: Uint8Array): Edit | undefined {
  const length = possibleLengths(input, from, from + 1).find(({ textual }) => !textual);
  const bytes = length?.form(length.value + BigInt(more.length));
  if (!length || !bytes || endOf(length) > input.length) return undefined;
  return { from, to: endOf(length), bytes: join(bytes, input.subarray(length.to, endOf(length)), more) };
}
