import { grouped } from './figures.ts';

export function count(amount: number, noun: string): string {
  return `${grouped(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

/** Beginnings that give away where stray bytes came from. */
const MAGICS: readonly [hex: string, name: string][] = [
  ['aced0005', 'the Java serialization magic'],
  ['efbbbf', 'the UTF-8 byte order mark'],
  ['1f8b08', 'the gzip magic'],
  ['425a68', 'the bzip2 magic'],
  ['fd377a585a00', 'the xz magic'],
  ['04224d18', 'the LZ4 frame magic'],
  ['4c5a34426c6f636b', 'the LZ4 block magic'],
  ['28b52ffd', 'the Zstandard magic'],
  ['504b0304', 'the ZIP magic'],
  ['485454502f', 'an HTTP status line'],
];

function recognised(extra: Buffer): string {
  const start = extra.subarray(0, 8).toString('hex');
  const magic = MAGICS.find(([hex]) => start.startsWith(hex));
  if (magic) return `, beginning with ${magic[1]} \`${magic[0]}\``;
  return extra.length > 1 && extra.every((byte) => byte === 0) ? ', all zero' : '';
}

/** How some bytes depart from the right ones: `lost` of those gave way to `added`, from `offset` on. */
export interface Difference {
  where: 'start' | 'middle' | 'end';
  offset: number;
  lost: number;
  added: Buffer;
  /** What was added is what stands before it. */
  repeats: boolean;
}

export function differenceOf(expected: Buffer, actual: Buffer): Difference {
  // Comparing from the front would match part of a prefix against the start of the content.
  const surplus = actual.length - expected.length;
  if (
    surplus > 0 &&
    expected.length > 0 &&
    actual.subarray(surplus).equals(expected) &&
    !actual.subarray(0, expected.length).equals(expected)
  )
    return { where: 'start', offset: 0, lost: 0, added: actual.subarray(0, surplus), repeats: false };
  const shorter = Math.min(expected.length, actual.length);
  let head = 0;
  while (head < shorter && expected[head] === actual[head]) head++;
  let tail = 0;
  while (tail < shorter - head && expected[expected.length - 1 - tail] === actual[actual.length - 1 - tail]) tail++;
  const [lost, added] = [expected.length - head - tail, actual.subarray(head, actual.length - tail)];
  const repeats = lost === 0 && head > 0 && expected.subarray(0, head).subarray(-added.length).equals(added);
  return { where: tail === 0 ? 'end' : head === 0 ? 'start' : 'middle', offset: head, lost, added, repeats };
}

/** The sort of a difference, whatever its size. */
export function effectOf({ where, lost, added, repeats }: Difference): string {
  if (lost && added.length) return lost === added.length ? 'changed' : 'replaced';
  return repeats ? 'repeated' : `${lost ? 'lost' : 'added'} ${where}`;
}

/** Says in words how `actual` departs from `expected`. */
export function describeDifference(expected: Buffer, actual: Buffer): string {
  const { where, offset, lost, added, repeats } = differenceOf(expected, actual);
  const [less, more] = [count(lost, 'byte'), count(added.length, 'byte')];
  if (repeats) return `${more} before offset ${offset} repeated`;
  if (lost === 0)
    return `${more} ${{ start: 'prepended', middle: `inserted at offset ${offset}`, end: 'appended' }[where]}${recognised(added)}`;
  if (added.length === 0) return `${less} lost ${where === 'middle' ? `at offset ${offset}` : `from the ${where}`}`;
  return `${less} at offset ${offset} ${lost === added.length ? 'changed' : `became ${more}`}`;
}

/** A subject's own words without their figures, which vary with the input. */
export function withoutFigures(message: string): string {
  return message.replace(/-?\d+/g, '');
}

/** Where to begin an excerpt of `width` from both of two texts, so that it shows the first difference between them. */
export function startOfDifference(a: ArrayLike<unknown>, b: ArrayLike<unknown>, width: number): number {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  return same < width * 0.75 || (same === a.length && same === b.length) ? 0 : same - (width >> 1);
}

export function excerptOf(text: string, from: number, width: number): string {
  return `${from ? '…' : ''}${text.slice(from, from + width)}${from + width < text.length ? '…' : ''}`;
}
