import { readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { onDisk } from '../../core/files.ts';
import { at } from '../../core/problem.ts';
import type { Assessment } from '../../core/result.ts';
import { decodeText } from '../../core/text.ts';
import type { SubjectBaseline } from '../../store/baseline-file.ts';
import type { Cause } from '../triage/cause.ts';

/** What the baseline in `file` says of a known fault for a reader, with the text of the program that it names. */
export function assessmentOf(
  { known }: Cause,
  baseline: SubjectBaseline | undefined,
  file: string,
): Assessment | undefined {
  const written = baseline?.known.find(({ reason, assessment }) => reason === known && assessment)?.assessment;
  if (!written) return undefined;
  const { program, ...rest } = written;
  if (program === undefined) return rest;
  const bytes = at(`${file}: program "${program}"`, () =>
    onDisk('read', () => readFileSync(resolve(dirname(file), program))),
  );
  return { ...rest, program: { name: basename(program), text: decodeText(bytes) } };
}
