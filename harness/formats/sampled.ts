import fc from 'fast-check';
import type { Format } from '../core/format.ts';
import { NO_FORMAT } from '../core/format.ts';

/**
 * Stands in for the format of a subject that has none. Its model says nothing: the harness takes the subject's own
 * result for the whole input instead. Inputs are the samples, and their beginnings, as a closed connection leaves them.
 */
export function sampled(samples: readonly Buffer[], output?: Format['output']): Format {
  // A subject with `messages` gets its samples only when it is probed.
  const sample = (): fc.Arbitrary<Buffer> => fc.constantFrom(...samples);
  return {
    name: NO_FORMAT,
    output,
    model: () => [{ unspecified: true }],
    generate: () => ({
      valid: fc.oneof(
        sample(),
        fc.array(sample(), { minLength: 2, maxLength: 3 }).map((parts) => Buffer.concat(parts)),
      ),
      boundary: fc.tuple(sample(), fc.nat()).map(([bytes, length]) => bytes.subarray(0, length % (bytes.length + 1))),
    }),
    probes: () =>
      samples
        .toSorted((a, b) => a.length - b.length)
        .filter((bytes) => bytes.length > 0)
        .slice(0, 1),
  };
}
