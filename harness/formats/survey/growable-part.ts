// What is known of an input's structure without a format: where its numbers are, and where it can grow.

import type { Edit } from '../../core/edit.ts';
import { edit } from '../../core/edit.ts';
import { respelt, type Spelling } from '../possible-lengths.ts';

/** A length, by the spellings that the decoder was seen to take, the shortest first. */
export type Length = readonly Spelling[];

/** A place in a sample where bytes can be added, if these lengths grow with them. */
export interface GrowablePart {
  sample: Buffer;
  at: number;
  fill: number | Buffer;
  /** The first is that of the part which grows. The others are of the parts around it. */
  lengths: readonly Length[];
  /** The most bytes that the decoder was seen to take. */
  most: number;
}

/** A number in a sample. One that `steers` decides how the rest is read, as a length or a type does. */
export interface Field {
  sample: Buffer;
  spellings: readonly Spelling[];
  steers: boolean;
}

/** A sample, with the offsets at which its frames end. */
export interface Specimen {
  sample: Buffer;
  ends: readonly number[];
}

export interface Survey {
  specimens: Specimen[];
  fields: Field[];
  growable: GrowablePart[];
  /** Where a sample cannot follow itself: a stretch of one that gives more frames each time that it is repeated. */
  repeatable?: { sample: Buffer; from: number; to: number };
}

/** The sample with these edits, if they are all possible and apart. */
export function spliced(sample: Buffer, edits: readonly (Edit | undefined)[]): Buffer | undefined {
  const sorted = edits.filter((each) => each !== undefined).sort((a, b) => a.from - b.from);
  if (sorted.length < edits.length || sorted.some(({ from }, index) => index > 0 && from < sorted[index - 1].to))
    return undefined;
  return edit({ role: 'decode', options: {}, input: sample, ends: [] }, sorted).input;
}

type Part = Omit<GrowablePart, 'most'>;

/** The sample with `extra` more bytes in one of its parts. */
export function grown(part: Part, extra: number): Buffer | undefined {
  const { sample, at, fill } = part;
  return spliced(sample, [{ from: at, to: at, bytes: Buffer.alloc(extra, fill) }, ...raised(part, extra)]);
}

/** The sample up to where a part grows, with lengths that announce `extra` more bytes. */
export function announcing(part: Part, extra: number): Buffer | undefined {
  return spliced(part.sample.subarray(0, part.at), raised(part, extra));
}

function raised({ lengths }: Part, extra: number): (Edit | undefined)[] {
  const edits: (Edit | undefined)[] = [];
  let added = extra;
  for (const length of lengths) {
    const change = length.map((spelling) => respelt(spelling, spelling.value + BigInt(added))).find(Boolean);
    edits.push(change);
    // A length that has become longer is itself inside the lengths around it.
    if (change) added += (change.bytes?.length ?? 0) - (change.to - change.from);
  }
  return edits;
}
