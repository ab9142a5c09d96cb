// Learns the structure of a subject's samples from what its decoder does when they are changed a little.

import type { Field, Spelling, Stretch, Survey } from '../stretch.ts';
import { grown, respelt, spliced } from '../stretch.ts';
import { capacity, freeStretches, stretchBy, widened } from './lengths.ts';
import type { Decode } from './reading.ts';
import { Reader, Witness } from './reading.ts';
import { specimensOf } from './specimens.ts';
import { binaryNumbers, textNumbers, varintAt } from './spellings.ts';

/** The runs that one survey may take. It is a count, so the outcome is the same on every machine. */
const BUDGET = 9000;
const SEARCHED_BYTES = 320;

const isPrintable = (byte: number | undefined): boolean => byte !== undefined && byte >= 0x20 && byte < 0x7f;

/** Whether a byte lies in a stretch of text, where it is no binary number. */
function isInText(sample: Buffer, offset: number): boolean {
  return [-2, -1, 0].some((start) => [0, 1, 2].every((step) => isPrintable(sample[offset + start + step])));
}

/** The numbers that matter to the decoder, each by the spelling of its lowest byte or of its digits. */
async function fieldsOf(witness: Witness): Promise<Field[]> {
  const { sample } = witness;
  const fields: Field[] = [];
  const effectOf = (spelling: Spelling): ReturnType<Witness['effectOf']> =>
    witness.effectOf(
      spliced(sample, [respelt(spelling, spelling.value + 1n) ?? respelt(spelling, spelling.value - 1n)]),
    );
  for (const spelling of textNumbers(sample.subarray(0, SEARCHED_BYTES))) {
    const effect = await effectOf(spelling);
    if (effect !== 'none') fields.push({ sample, spellings: [spelling], steers: effect === 'structure' });
  }
  for (let offset = 0; offset < Math.min(sample.length, SEARCHED_BYTES); offset++) {
    const spellings = [...binaryNumbers(sample, offset)].reverse();
    const effect = await effectOf(spellings[0]);
    if (effect === 'none' || (effect === 'content' && isInText(sample, offset))) continue;
    fields.push({ sample, spellings: [...spellings, ...varintAt(sample, offset)], steers: effect === 'structure' });
  }
  return fields;
}

const isText = ({ spellings }: Field): boolean => spellings[0].textual === true;

async function stretchesOf(witness: Witness, fields: readonly Field[]): Promise<Stretch[]> {
  const { sample } = witness;
  const found: Omit<Stretch, 'most'>[] = [];
  const suspects = fields
    .filter(
      (field) =>
        field.steers && (isText(field) || !isInText(sample, field.spellings[0].from) || field.spellings[0].from < 4),
    )
    .sort((a, b) => a.spellings[0].from - b.spellings[0].from);
  for (const [index, field] of suspects.entries()) {
    const [spelling] = field.spellings;
    const known = found.flatMap(({ lengths }) => lengths.flat());
    if (found.length >= 6 || known.some(({ from, to }) => from <= spelling.from && spelling.from < to)) continue;
    const around = found
      .slice(-2)
      .reverse()
      .map(({ lengths }) => lengths);
    let stretch = await stretchBy(witness, spelling, [...around, []]);
    // A strict decoder takes a longer frame only if a part inside it is longer too.
    for (const inner of stretch || found.length || index > 3 ? [] : suspects.slice(index + 1, index + 5)) {
      const both = stretch ? undefined : await stretchBy(witness, inner.spellings[0], [[[spelling]]]);
      if (both) stretch = await bothWidened(witness, both);
    }
    if (stretch)
      found.push(
        isText(field) || stretch.lengths[0][0].from !== spelling.from ? stretch : await widened(witness, stretch),
      );
  }
  const all = [...found, ...(await freeStretches(witness))];
  const stretches: Stretch[] = [];
  for (const stretch of all) stretches.push({ ...stretch, most: await capacity(witness, stretch) });
  return stretches;
}

/** Neither of two nested lengths can grow alone, so each pair of their plain spellings is tried. */
async function bothWidened(witness: Witness, stretch: Omit<Stretch, 'most'>): Promise<Omit<Stretch, 'most'>> {
  const [inners, outers] = stretch.lengths.map(([spelling]) => [
    ...binaryNumbers(stretch.sample, spelling.from),
    ...varintAt(stretch.sample, spelling.from),
    spelling,
  ]);
  for (const size of [70_000, 300, 140]) {
    for (const inner of inners) {
      for (const outer of outers) {
        const wide = { ...stretch, lengths: [[inner], [outer]] };
        if (await witness.accepts(grown(wide, size))) return wide;
      }
    }
  }
  return stretch;
}

export async function surveyOf(decode: Decode, samples: readonly Buffer[]): Promise<Survey> {
  const specimens = await specimensOf(decode, new Reader(decode, BUDGET), samples);
  const survey: Survey = { specimens, fields: [], stretches: [] };
  let left = BUDGET;
  for (const [index, { sample, ends }] of specimens.entries()) {
    const share = Math.floor(left / (specimens.length - index));
    const reader = new Reader(decode, share);
    const witness = await Witness.of(reader, sample, [sample, sample.subarray(ends.at(-2) ?? 0)]);
    const fields = witness.sound ? await fieldsOf(witness) : [];
    survey.fields.push(...fields);
    if (witness.sound) survey.stretches.push(...(await stretchesOf(witness, fields)));
    left -= share - reader.left;
  }
  return survey;
}
