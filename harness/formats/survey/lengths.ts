// Finds lengths by experiment. A number is a length if the decoder loses its place when the number alone is raised,
// and keeps it when as many bytes are added somewhere after it.

import { binaryNumbers, type Spelling, varintAt } from '../possible-lengths.ts';
import type { GrowablePart, Length } from './growable-part.ts';
import { grown } from './growable-part.ts';
import type { SampleProbe } from './reading.ts';
import { flaggedForms, markedForms } from './spellings.ts';

type Partial = Omit<GrowablePart, 'most'>;

/** Sizes that tell the widths of a length apart. Each is tried with a neighbour, so that chance cannot pass. */
const WIDTH_SIZES = [140, 300, 17_000];
/** A part that takes this many bytes is taken to have no limit. */
const LARGEST = 70_000;
const SHORT_BODY = 300;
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

async function takes(probe: SampleProbe, part: Partial, extra: number): Promise<boolean> {
  // A long body under a wrong length may be read as a frame for each byte, and a short one shows that as well.
  if (extra > 4 * SHORT_BODY && (await probe.floods(grown(part, SHORT_BODY)))) return false;
  return (await probe.accepts(grown(part, extra))) && probe.accepts(grown(part, extra + 3));
}

/** The most bytes that can be added, to within the sizes tried. */
export async function capacity(probe: SampleProbe, part: Partial): Promise<number> {
  // Long inputs are most of a survey's cost. Without a length, nothing passes by chance.
  const isUnlimited = part.lengths.length ? takes(probe, part, LARGEST) : probe.accepts(grown(part, LARGEST));
  if (await isUnlimited) return Number.POSITIVE_INFINITY;
  let [low, high] = [1, 256];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (await probe.accepts(grown(part, middle))) low = middle;
    else high = middle;
  }
  for (const size of WIDTH_SIZES.filter((each) => each > low)) {
    if (!(await takes(probe, part, size))) break;
    low = size;
  }
  return low;
}

/** A place at which the sample can grow by the number `spelling`, alone or with the lengths around it. */
export async function partMeasuredBy(
  probe: SampleProbe,
  spelling: Spelling,
  around: readonly (readonly Length[])[],
): Promise<Partial | undefined> {
  const { sample } = probe;
  for (const outer of around) {
    const found: Partial[] = [];
    for (const at of placesFor(spelling, sample).sort((a, b) => a - b)) {
      const part = { sample, at, fill: fillAt(sample, at), lengths: [[spelling], ...outer] };
      if (await probe.accepts(grown(part, 1))) found.push(part);
    }
    // At the edges, an added byte may only push a byte of a header into the body.
    for (const part of [...found.slice(found.length >> 1), ...found].slice(0, 4)) {
      // Ten more tell decimal digits from hex ones.
      if (await probe.accepts(grown(part, spelling.textual ? 12 : 3))) return part;
    }
  }
  return undefined;
}

/** Learns the width of the first length of a part, whose lowest byte is known, and any longer forms that it has. */
export async function widened(probe: SampleProbe, part: Partial): Promise<Partial> {
  const {
    sample,
    lengths: [[byte], ...outer],
  } = part;
  const offset = byte.from;
  const withLength = (length: Length): Partial => ({ ...part, lengths: [length, ...outer] });
  const plain = [...binaryNumbers(sample, offset), ...varintAt(sample, offset)];
  for (const size of [LARGEST, 300]) {
    for (const spelling of plain) if (await takes(probe, withLength([spelling]), size)) return withLength([spelling]);
  }

  const room = await capacity(probe, part);
  if (room > 255) return part;
  // The byte may share its top bits with a type or a flag.
  const mask = [0x0f, 0x1f, 0x3f, 0x7f, 0xff].find((bits) => (sample[offset] & bits) + room <= bits) ?? 0xff;
  const value = BigInt(sample[offset] & mask);
  const largest = byte.value + BigInt(room);
  const length: Spelling[] = [{ ...byte, form: (number) => (number <= largest ? byte.form(number) : undefined) }];
  const longer = [...flaggedForms(offset, value), ...markedForms(sample, offset, value, Number(largest) + 1)];
  for (const size of [room + 1, 300, LARGEST]) {
    if (await takes(probe, withLength(length), size)) continue;
    let found: Spelling | undefined;
    for (const spelling of longer) if (!found && (await takes(probe, withLength([spelling]), size))) found = spelling;
    if (!found) break;
    length.push(found);
  }
  return withLength(length);
}

/** Places where bytes can be added with no number changed, as before a delimiter: one in each run of text. */
export async function freeParts(probe: SampleProbe): Promise<Partial[]> {
  const { sample } = probe;
  const found: Partial[] = [];
  const words = [...sample.toString('latin1').matchAll(/[a-z]+|\d+|[\x80-\xff]+/gi)].sort(
    (a, b) => b[0].length - a[0].length,
  );
  for (const at of new Set([
    ...words.slice(0, 12).map(({ 0: word, index }) => index + word.length),
    sample.length >> 1,
  ])) {
    const part = {
      sample,
      at,
      fill: /\d/.test(String.fromCharCode(sample[at - 1] ?? 0)) ? 0x30 : fillAt(sample, at),
      lengths: [],
    };
    if ((await probe.effectOf(grown(part, 1))) === 'content' && (await takes(probe, part, 40))) found.push(part);
  }
  return found.slice(0, 6);
}
