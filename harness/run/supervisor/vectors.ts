import { NO_FORMAT } from '../../core/format.ts';
import { nearest, Problem, unknown } from '../../core/problem.ts';
import type { Vector } from '../../core/vector.ts';
import { builtInVectors, readVectors, refuseRepeatedIds } from '../../store/vector-file.ts';
import type { Settings } from '../settings/settings.ts';
import type { SubjectInfo } from '../worker/protocol.ts';

/** A subject without a format goes by its name in vector files. */
export function formatInVectors({ format, name }: SubjectInfo): string {
  return format === NO_FORMAT ? name : format;
}

/** Equal for subjects that get the same vectors. */
export function vectorKey({ format, name }: SubjectInfo): string {
  return format === NO_FORMAT ? `${NO_FORMAT} ${name}` : format;
}

/** The built-in vectors and the user's, by format. */
export async function vectorsFor(
  subjects: readonly SubjectInfo[],
  { vectors: paths, everySubject }: Settings,
): Promise<Map<string, Vector[]>> {
  const own = paths.flatMap(readVectors);
  const byFormat = new Map(subjects.map((subject) => [vectorKey(subject), [] as Vector[]]));
  for (const [key, vectors] of byFormat) if (!key.startsWith(`${NO_FORMAT} `)) vectors.push(...builtInVectors(key));

  const listFor = ({ format }: Vector): Vector[] | undefined =>
    byFormat.get(format) ?? byFormat.get(`${NO_FORMAT} ${format}`);
  for (const vector of own) listFor(vector)?.push(vector);
  const unmatched = own.filter((vector) => !listFor(vector));
  const names = subjects.map(formatInVectors);
  if (unmatched.length) {
    const known = [...new Set([...(await import('../../formats/registry.ts')).formats.keys(), 'buffer', ...names])];
    for (const { format, file } of unmatched.filter(({ format }) => !known.includes(format))) {
      // When only some subjects run, a format that resembles none may well be another subject's.
      if (everySubject || nearest(format, known) !== undefined || unmatched.length === own.length)
        throw new Problem(`${file}: format: ${unknown('format', format, known).message}`);
    }
  }
  for (const vectors of byFormat.values()) refuseRepeatedIds(vectors);
  return byFormat;
}
