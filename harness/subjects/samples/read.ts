import { toBuffer } from '../../core/bytes.ts';
import { at, Problem, wanted } from '../../core/problem.ts';
import type { Sample } from './sample.ts';

export const MAX_SAMPLE_BYTES = 2 ** 20;

/** Reads what a subject lists as `samples`. Files are relative to `folder`. */
export function readSamples(written: readonly unknown[], _folder: string): Sample[] {
  return written.map((sample, index) => {
    const place = `samples[${index}]`;
    return at(place, () => {
      if (typeof sample !== 'string' && !(sample instanceof Uint8Array)) throw wanted('a string or bytes', sample);
      const input = Buffer.from(toBuffer(sample));
      if (input.length > MAX_SAMPLE_BYTES)
        throw new Problem(`${input.length} bytes is past the limit of 1 MiB for a sample`);
      return { place, input, typed: typeof sample === 'string' ? sample : undefined };
    });
  });
}
