// Finds lengths by experiment. A number is a length if the decoder loses its place when the number alone is raised,
// and keeps it when as many bytes are added somewhere after it.

import type { Length, Spelling, Stretch } from '../stretch.ts';
import { grown } from '../stretch.ts';
import type { Witness } from './reading.ts';
import { binaryNumbers, flaggedForms, markedForms, varintAt } from './spellings.ts';

type Partial = Omit<Stretch, 'most'>;

/** Sizes that tell the widths of a length apart. Each is tried with a neighbour, so that chance cannot pass. */
const TELLING_SIZES = [140, 300, 17_000, 70_000];
const LETTER = 0x61;
/** A length may count from a little after itself, and a trailer may follow its body. */
const SLACK = 14;

/** Where a byte could be added to the part that `spelling` measures. */
function placesFor({ to, value }: Spelling, sample: Buffer): number[] {
  const end = to + Number(value & 0xffffn);
  const ends = [end, to + Number(value & 0x7fn), to + Number(value & 0x1fn)];
  const near = Array.from({ length: 2 * SLACK }, (_, step) => (step % 2 ? -(step + 1) / 2 : step / 2) - 1);
  const places = [...near.flatMap((step) => ends.map((each) => each + step)), sample.length - 1, sample.length];
  return [...new Set(places)].filter((place) => place >= to && place <= sample.length).slice(0, 40);
}

function fillAt(sample: Buffer, at: number): number {
  // Only some letters may be allowed in a word, as in hex.
  return /^[a-z]{2}$/i.test(sample.toString('latin1', Math.max(0, at - 2), at)) ? sample[at - 1] : LETTER;
}

async function takes(witness: Witness, stretch: Partial, extra: number): Promise<boolean> {
  return (await witness.accepts(grown(stretch, extra))) && witness.accepts(grown(stretch, extra + 3));
}

/** The most bytes that can be added, to within the sizes tried. */
export async function capacity(witness: Witness, stretch: Partial): Promise<number> {
  let [low, high] = [1, 256];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (await witness.accepts(grown(stretch, middle))) low = middle;
    else high = middle;
  }
  for (const size of TELLING_SIZES.filter((each) => each > low)) {
    if (!(await takes(witness, stretch, size))) break;
    low = size;
  }
  return low === TELLING_SIZES.at(-1) ? Number.POSITIVE_INFINITY : low;
}

/** A place at which the sample can grow by the number `spelling`, alone or with the lengths around it. */
export async function stretchBy(
  witness: Witness,
  spelling: Spelling,
  around: readonly (readonly Length[])[],
): Promise<Partial | undefined> {
  const { sample } = witness;
  for (const outer of around) {
    const found: Partial[] = [];
    for (const at of placesFor(spelling, sample).sort((a, b) => a - b)) {
      const stretch = { sample, at, fill: fillAt(sample, at), lengths: [[spelling], ...outer] };
      if (await witness.accepts(grown(stretch, 1))) found.push(stretch);
    }
    // At the edges, an added byte may only push a byte of a header into the body.
    for (const stretch of [...found.slice(found.length >> 1), ...found].slice(0, 4)) {
      // Ten more tell decimal digits from hex ones.
      if (await witness.accepts(grown(stretch, spelling.textual ? 12 : 3))) return stretch;
    }
  }
  return undefined;
}

/** Learns the width of the first length of a stretch, whose lowest byte is known, and any longer forms that it has. */
export async function widened(witness: Witness, stretch: Partial): Promise<Partial> {
  const {
    sample,
    lengths: [[byte], ...outer],
  } = stretch;
  const offset = byte.from;
  const withLength = (length: Length): Partial => ({ ...stretch, lengths: [length, ...outer] });
  const plain = [...binaryNumbers(sample, offset), ...varintAt(sample, offset)];
  for (const size of [70_000, 300]) {
    for (const spelling of plain) if (await takes(witness, withLength([spelling]), size)) return withLength([spelling]);
  }

  const room = await capacity(witness, stretch);
  if (room > 255) return stretch;
  // The byte may share its top bits with a type or a flag.
  const mask = [0x0f, 0x1f, 0x3f, 0x7f, 0xff].find((bits) => (sample[offset] & bits) + room <= bits) ?? 0xff;
  const value = BigInt(sample[offset] & mask);
  const largest = byte.value + BigInt(room);
  const length: Spelling[] = [{ ...byte, form: (number) => (number <= largest ? byte.form(number) : undefined) }];
  const longer = [...flaggedForms(offset, value), ...markedForms(sample, offset, value, Number(largest) + 1)];
  for (const size of [room + 1, 300, 70_000]) {
    if (await takes(witness, withLength(length), size)) continue;
    let found: Spelling | undefined;
    for (const spelling of longer) if (!found && (await takes(witness, withLength([spelling]), size))) found = spelling;
    if (!found) break;
    length.push(found);
  }
  return withLength(length);
}

/** Places where bytes can be added with no number changed, as before a delimiter: one in each stretch of text. */
export async function freeStretches(witness: Witness): Promise<Partial[]> {
  const { sample } = witness;
  const found: Partial[] = [];
  const words = [...sample.toString('latin1').matchAll(/[a-z]+|\d+|[\x80-\xff]+/gi)].sort(
    (a, b) => b[0].length - a[0].length,
  );
  for (const at of new Set([
    ...words.slice(0, 12).map(({ 0: word, index }) => index + word.length),
    sample.length >> 1,
  ])) {
    const stretch = {
      sample,
      at,
      fill: /\d/.test(String.fromCharCode(sample[at - 1] ?? 0)) ? 0x30 : fillAt(sample, at),
      lengths: [],
    };
    if ((await witness.effectOf(grown(stretch, 1))) === 'content' && (await takes(witness, stretch, 40)))
      found.push(stretch);
  }
  return found.slice(0, 6);
}
