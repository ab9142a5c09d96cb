// The disagreements that a baseline lists.
import { type Disagreement, subjectsOf } from '../../core/disagreement.ts';
import type { Drift, Result } from '../../core/result.ts';
import type { Baseline, ListedDisagreement } from '../../store/baseline-file.ts';
import { caseIn } from '../../store/case-file.ts';

type Entry = ListedDisagreement & { entry: number };

/** The entries whose subjects are all among these. */
export function entriesFor({ disagreements = [] }: Baseline, subjects: readonly { name: string }[]): Entry[] {
  const isPresent = (name: string): boolean => subjects.some((subject) => subject.name === name);
  return disagreements.flatMap((each, entry) => (each.groups.flat().every(isPresent) ? { ...each, entry } : []));
}

/** A hang is known by the subject that hangs. Any other `entry` counts among the entries that are not of hangs. */
export function heldToBaseline(
  found: readonly (Disagreement & { entry?: number })[],
  entries: readonly Entry[],
): { disagreements: Disagreement[]; drift: Drift[] } {
  const holding = new Set<Entry | undefined>();
  const disagreements = found.map(({ entry: index, ...disagreement }) => {
    const alone = `${disagreement.groups.at(-1)?.subjects}`;
    const entry =
      disagreement.kind === 'hang'
        ? entries.find(({ kind, groups }) => kind === 'hang' && `${groups.at(-1)}` === alone)
        : entries.filter(({ kind }) => kind !== 'hang')[index ?? -1];
    holding.add(entry);
    return { ...disagreement, known: entry?.reason, clause: entry?.clause };
  });
  const drift = entries
    .filter((entry) => !holding.has(entry))
    .map(({ groups, reason, entry }): Drift => ({ type: 'agreed', subject: groups.flat().join(', '), reason, entry }));
  return { disagreements, drift };
}

/** The baseline under which this comparison would pass. */
export function withDisagreements(
  old: Baseline,
  { disagreements = [], drift }: Result,
  reasonFor: (disagreement: Disagreement) => string,
): Baseline {
  const stale = drift.flatMap((each) => (each.type === 'agreed' ? each.entry : []));
  const added = disagreements
    .filter((each) => each.known === undefined && subjectsOf(each).length > 1)
    .map((each) => ({
      reason: reasonFor(each),
      kind: each.kind,
      ...caseIn(each),
      groups: each.groups.map(({ subjects }) => subjects),
    }));
  return {
    ...old,
    disagreements: [...(old.disagreements ?? []).filter((_, entry) => !stale.includes(entry)), ...added],
  };
}
