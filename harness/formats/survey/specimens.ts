import { join } from '../../core/bytes.ts';
import type { Specimen } from './growable-part.ts';
import type { Decode, Reader } from './reading.ts';

/** Each byte of a specimen costs runs, so long samples are taken apart. */
const LONGEST = 320;
const MOST = 12;
/** How far into a sample its frames are looked for. */
const SEARCHED = 16_384;

/** The offsets at which frames come out when the input trickles in, up to the first error. */
async function frameEnds(decode: Decode, input: Buffer): Promise<number[]> {
  const { events, untimed } = await decode(
    input,
    Array.from(input.keys(), (index) => index + 1),
  );
  const error = events.findIndex((event) => 'error' in event);
  const ends = events.slice(0, error < 0 ? undefined : error).map(({ after }) => Math.min(after + 1, input.length));
  return untimed && error < 0 ? [input.length] : [...new Set(ends)];
}

/** Short inputs that the decoder accepts, and that between them hold each kind of frame in the samples. */
export async function specimensOf(decode: Decode, reader: Reader, samples: readonly Buffer[]): Promise<Specimen[]> {
  const specimens: Specimen[] = [];
  const pieces = new Map<string, Buffer[]>();
  for (const sample of samples.toSorted((a, b) => a.length - b.length).slice(0, 64)) {
    const ends = await frameEnds(decode, sample.subarray(0, SEARCHED));
    if (!ends.length) continue;
    const short = ends.filter((end, index) => end <= LONGEST || index === 0);
    const intact = sample.length <= LONGEST && !(await reader.read(sample)).failed;
    specimens.push({ sample: intact ? sample : sample.subarray(0, short.at(-1)), ends: short });
    for (let index = short.length; index < ends.length; index++) {
      const piece = sample.subarray(ends[index - 1], ends[index]);
      // A piece may need the greeting before it.
      if (piece.length <= LONGEST)
        pieces.set(`${piece[0]} ${Math.clz32(piece.length)}`, [piece, join(sample.subarray(0, ends[0]), piece)]);
    }
  }
  for (const choices of pieces.values()) {
    for (const sample of specimens.length < MOST ? choices : []) {
      const { frames, failed } = await reader.read(sample);
      if (failed || frames.length <= choices.indexOf(sample)) continue;
      specimens.push({ sample, ends: await frameEnds(decode, sample) });
      break;
    }
  }
  return specimens.slice(0, MOST);
}
