import type { Format } from '../core/format.ts';
import { isRecord, Problem, unknown, wanted } from '../core/problem.ts';
import { describedFormat } from '../formats/described/format.ts';
import { withDriverTraits } from '../formats/driver-traits.ts';
import { formats } from '../formats/registry.ts';
import { sampled } from '../formats/sampled.ts';
import type { Subject } from './contract.ts';
import { checkFormat } from './custom-format.ts';

/** The format that a subject names or defines, or a stand-in made from its samples. */
export function formatOf({ format: written, output }: Subject, samples: readonly Buffer[]): Format {
  if (written === undefined) return withDriverTraits(sampled(samples, output));
  if (output !== undefined) throw new Problem('a format says what the output is, so leave out "output"');
  if (isRecord(written)) {
    const described = 'fields' in written || !('model' in written || 'generate' in written);
    return withDriverTraits(described ? describedFormat(written) : checkFormat(written));
  }
  if (typeof written !== 'string') throw wanted("a format's name, a description or a defineFormat(…) value", written);
  const format = formats.get(written);
  if (!format) throw unknown('format', written, [...formats.keys(), 'buffer']);
  return format;
}
