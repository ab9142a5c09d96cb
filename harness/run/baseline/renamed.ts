import type { Finding, SubjectResult } from '../../core/result.ts';
import type { Baseline } from '../../store/baseline-file.ts';
import { caseIn } from '../../store/case-file.ts';

/** The subject, with a note if the baseline seems to know its new findings under a name that is not in this run. */
export function withFormerName(
  subject: SubjectResult,
  findings: readonly Finding[],
  baseline: Baseline,
  names: readonly string[],
): SubjectResult {
  if (baseline.subjects.some(({ name }) => name === subject.name)) return subject;
  const key = (entry: Parameters<typeof caseIn>[0] & { kind: string }): string => {
    const { role, chunks, recipe, script } = caseIn(entry);
    return JSON.stringify([entry.kind, role, chunks, recipe, script]);
  };
  const cases = new Set(findings.map(key));
  const former = baseline.subjects.find(
    ({ name, format, known }) =>
      !names.includes(name) && format === subject.format && known.some((entry) => cases.has(key(entry))),
  );
  if (!former) return subject;
  const note = `The baseline has no subject of this name, but knows the same failure of "${former.name}". If that was renamed, rename it in the baseline too.`;
  return { ...subject, notes: [...subject.notes, note] };
}
