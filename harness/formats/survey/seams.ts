// The places at which a sample can be taken apart.
import { join, repeat } from '../../core/bytes.ts';
import type { Specimen, Survey } from './growable-part.ts';
import type { Reader } from './reading.ts';

/** Offsets between the frames of a sample, and between its lines and brackets. */
export function seams({ sample, ends }: Specimen): number[] {
  const marks = [...sample.toString('latin1').matchAll(/\r?\n|<[^<>]*>|[[{(,:\]})]/g)].flatMap(({ 0: mark, index }) =>
    mark.endsWith('\n') ? [index + mark.length] : [index, index + mark.length],
  );
  return [...new Set([0, ...ends, sample.length, ...marks.slice(0, 24)])].sort((a, b) => a - b);
}

/** The sample with one stretch of it so many times. */
export function withRepeats({ sample, from, to }: NonNullable<Survey['repeatable']>, times: number): Buffer {
  return join(sample.subarray(0, from), repeat(sample.subarray(from, to), times), sample.subarray(to));
}

/** As for the parts of a form, which end with the form. Nothing if whole samples can be repeated. */
export async function repeatableIn(reader: Reader, specimen: Specimen): Promise<Survey['repeatable']> {
  const { sample } = specimen;
  const once = (await reader.read(sample)).frames.length;
  const multiplies = async (stretch: NonNullable<Survey['repeatable']>): Promise<boolean> => {
    const { frames, failed } = await reader.read(withRepeats(stretch, 4));
    return !failed && frames.length >= once + 3;
  };
  if (await multiplies({ sample, from: 0, to: sample.length })) return undefined;
  const offsets = seams(specimen);
  const stretches = offsets.flatMap((from, index) => offsets.slice(index + 1).map((to) => ({ sample, from, to })));
  for (const stretch of stretches.sort((a, b) => a.to - a.from - (b.to - b.from)))
    if (await multiplies(stretch)) return stretch;
  return undefined;
}
