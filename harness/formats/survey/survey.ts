// Learns the structure of a subject's samples from what its decoder does when they are changed a little.

import { binaryNumbers, isInText, respelt, type Spelling, textNumbers, varintAt } from '../possible-lengths.ts';
import type { Field, GrowablePart, Survey } from './growable-part.ts';
import { grown, spliced } from './growable-part.ts';
import { capacity, freeParts, partMeasuredBy, widened } from './lengths.ts';
import type { Decode } from './reading.ts';
import { Reader, SampleProbe } from './reading.ts';
import { repeatableIn } from './seams.ts';
import { specimensOf } from './specimens.ts';

/** The runs that one survey may take. It is a count, so the outcome is the same on every machine. */
const BUDGET = 9000;
const SEARCHED_BYTES = 320;

/** The numbers that matter to the decoder, each by the spelling of its lowest byte or of its digits. */
async function fieldsOf(probe: SampleProbe): Promise<Field[]> {
  const { sample } = probe;
  const fields: Field[] = [];
  const effectOf = (spelling: Spelling): ReturnType<SampleProbe['effectOf']> =>
    probe.effectOf(spliced(sample, [respelt(spelling, spelling.value + 1n) ?? respelt(spelling, spelling.value - 1n)]));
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

async function growablePartsOf(probe: SampleProbe, fields: readonly Field[]): Promise<GrowablePart[]> {
  const { sample } = probe;
  const found: Omit<GrowablePart, 'most'>[] = [];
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
    let part = await partMeasuredBy(probe, spelling, [...around, []]);
    // A strict decoder takes a longer frame only if a part inside it is longer too.
    for (const inner of part || found.length || index > 3 ? [] : suspects.slice(index + 1, index + 5)) {
      const both = part ? undefined : await partMeasuredBy(probe, inner.spellings[0], [[[spelling]]]);
      if (both) part = await bothWidened(probe, both);
    }
    if (part)
      found.push(isText(field) || part.lengths[0][0].from !== spelling.from ? part : await widened(probe, part));
  }
  const all = [...found, ...(await freeParts(probe))];
  const growable: GrowablePart[] = [];
  for (const part of all) growable.push({ ...part, most: await capacity(probe, part) });
  return growable;
}

/** Neither of two nested lengths can grow alone, so each pair of their plain spellings is tried. */
async function bothWidened(probe: SampleProbe, part: Omit<GrowablePart, 'most'>): Promise<Omit<GrowablePart, 'most'>> {
  const [inners, outers] = part.lengths.map(([spelling]) => [
    ...binaryNumbers(part.sample, spelling.from),
    ...varintAt(part.sample, spelling.from),
    spelling,
  ]);
  for (const size of [70_000, 300, 140]) {
    for (const inner of inners) {
      for (const outer of outers) {
        const wide = { ...part, lengths: [[inner], [outer]] };
        if (await probe.accepts(grown(wide, size))) return wide;
      }
    }
  }
  return part;
}

export async function surveyOf(decode: Decode, samples: readonly Buffer[]): Promise<Survey> {
  const specimens = await specimensOf(decode, new Reader(decode, BUDGET), samples);
  const survey: Survey = { specimens, fields: [], growable: [] };
  if (specimens.length) survey.repeatable = await repeatableIn(new Reader(decode, BUDGET / 20), specimens[0]);
  let left = BUDGET;
  for (const [index, { sample, ends }] of specimens.entries()) {
    const share = Math.floor(left / (specimens.length - index));
    const reader = new Reader(decode, share);
    const probe = await SampleProbe.of(reader, sample, [sample, sample.subarray(ends.at(-2) ?? 0)]);
    const fields = probe.sound ? await fieldsOf(probe) : [];
    survey.fields.push(...fields);
    if (probe.sound) survey.growable.push(...(await growablePartsOf(probe, fields)));
    left -= share - reader.left;
  }
  return survey;
}
