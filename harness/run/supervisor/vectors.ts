import { nearest, Problem, unknown } from '../../core/problem.ts';
import type { Vector } from '../../core/vector.ts';
import { builtInVectors, readVectors, refuseRepeatedIds } from '../../store/vector-file.ts';
import type { Settings } from '../settings/settings.ts';
import type { SubjectInfo } from '../worker/protocol.ts';

/** A subject without a format goes by its name in vector files. */
export function vectorKey({ format, name }: SubjectInfo): string {
  return format === 'none' ? name : format;
}

/** The built-in vectors and the user's, by format. */
export async function vectorsFor(
  subjects: readonly SubjectInfo[],
  { vectors: paths, everySubject }: Settings,
): Promise<Map<string, Vector[]>> {
  const own = paths.flatMap(readVectors);
  const byFormat = new Map([...new Set(subjects.map(vectorKey))].map((key) => [key, builtInVectors(key)]));
  for (const vector of own) byFormat.get(vector.format)?.push(vector);
  const unmatched = own.filter(({ format }) => !byFormat.has(format));
  if (unmatched.length) {
    const known = [
      ...new Set([...(await import('../../formats/registry.ts')).formats.keys(), 'buffer', ...byFormat.keys()]),
    ];
    for (const { format, file } of unmatched.filter(({ format }) => !known.includes(format))) {
      // When only some subjects run, a format that resembles none may well be another subject's.
      if (everySubject || nearest(format, known) !== undefined || unmatched.length === own.length)
        throw new Problem(`${file}: format: ${unknown('format', format, known).message}`);
    }
  }
  for (const vectors of byFormat.values()) refuseRepeatedIds(vectors);
  return byFormat;
}
