import { isDeepStrictEqual } from 'node:util';
import { readBytes } from '../../core/bytes.ts';
import { hasSecondInstance } from '../../core/case.ts';
import { AGAINST } from '../../core/check-names.ts';
import type { Drift, Result, TraitReport } from '../../core/result.ts';
import type { ShownEvent } from '../../core/shown-event.ts';
import type { Baseline, BaselineEntry, SubjectBaseline } from '../../store/baseline-file.ts';
import { caseIn } from '../../store/case-file.ts';
import type { Session } from '../pool/session.ts';
import type { Cause } from '../triage/cause.ts';
import { confirm, restore } from '../triage/confirm.ts';
import { explained } from '../triage/explain.ts';
import { causeOf } from '../triage/triage.ts';

/** The outline of a transcript. The bytes of a wrong frame may be whatever was in memory, so only its size counts. */
function outline(events: readonly ShownEvent[]): string {
  return events
    .map((event) => ('frame' in event ? readBytes(event.frame).length : 'error' in event ? 'error' : 'other'))
    .join();
}

/**
 * Runs the baseline's cases again, except those of growth. An entry that now passes, or fails in another way, is stale.
 * Entries with one cause become one finding, with the reason of the first.
 */
export async function replayKnown(
  session: Session,
  baseline: SubjectBaseline,
  format: string,
  file: string,
): Promise<{ known: Cause[]; drift: Drift[] }> {
  const holding: Cause[] = [];
  const drift: Drift[] = [];
  for (const [index, entry] of baseline.known.entries()) {
    if (entry.kind === 'superlinear' || (entry.against && !session.hasBase)) continue;
    const place = `${file}: subject "${baseline.name}": known[${index}]`;
    const test = format === baseline.format ? await restore(session, entry, place) : undefined;
    // Probes and earlier cases change which limit a runaway meets first, and the entry was confirmed without either.
    if (entry.kind === 'hang' || entry.kind === 'memory') session.close();
    const evidence = test && (await confirm(session, test));
    if (test && hasSecondInstance(test)) session.close();
    // An accepted change is accepted as it was then, and lapses once the base behaves the same.
    if (
      entry.kind === 'changed' &&
      !isDeepStrictEqual(JSON.parse(JSON.stringify(evidence?.actual ?? null)), entry.actual)
    )
      continue;
    if (
      evidence?.fault.kind === entry.kind &&
      (evidence.fault.unsteady || outline(evidence.actual) === outline(entry.actual))
    ) {
      holding.push({ evidence, checks: [entry.check], reproducible: true, known: entry.reason, habit: entry.habit });
    } else {
      drift.push({ type: 'stale', subject: baseline.name, kind: entry.kind, reason: entry.reason, entry: index });
    }
  }
  const known: Cause[] = [];
  for (const entry of holding) {
    const evidence = await explained(session, entry.evidence);
    if (hasSecondInstance(evidence.test)) session.close();
    const same = causeOf(known, evidence);
    if (!same) known.push({ ...entry, evidence });
    else {
      same.others = [...(same.others ?? []), evidence];
      same.checks = [...new Set([...same.checks, ...entry.checks])];
    }
  }
  return { known, drift };
}

export function changedTraits(baseline: SubjectBaseline, traits: Readonly<Record<string, TraitReport>>): Drift[] {
  return Object.entries(baseline.traits).flatMap(([trait, was]): Drift[] => {
    const now = Object.hasOwn(traits, trait) ? traits[trait].value : was;
    return now === was ? [] : [{ type: 'trait', subject: baseline.name, trait, was, now }];
  });
}

/** The entries of subjects that no longer exist. */
export function orphans(baseline: Baseline, names: readonly string[]): Drift[] {
  return baseline.subjects
    .filter(({ name }) => !names.includes(name))
    .flatMap(({ name, known }) =>
      known.map(
        ({ kind, reason }, entry): Drift => ({ type: 'stale', subject: name, kind, reason, entry, gone: true }),
      ),
    );
}

/** The baseline under which `result` would pass. Entries that still hold keep their reasons. */
export function updated(old: Baseline, result: Result, everySubject: boolean, reason?: string): Baseline {
  const ran = result.subjects
    .filter(({ format, unchanged, cases }) => format !== 'unknown' && !(unchanged && cases === 0))
    .map(({ name, format, traits, code, crashingSamples }): SubjectBaseline => {
      const stale = result.drift.flatMap((drift) =>
        drift.type === 'stale' && drift.subject === name ? [drift.entry] : [],
      );
      const lapsed = ({ against, reason: why }: BaselineEntry): boolean =>
        against === true &&
        result.checks.includes(AGAINST) &&
        !result.findings.some(({ subject, known }) => subject === name && known === why);
      const kept =
        old.subjects
          .find((subject) => subject.name === name)
          ?.known.filter((entry, index) => !stale.includes(index) && !lapsed(entry)) ?? [];
      const added = result.findings
        .filter((finding) => finding.subject === name && finding.known === undefined && finding.reproducible)
        .map((finding) => ({
          reason: reason ?? finding.summary,
          kind: finding.kind,
          check: finding.check,
          habit: finding.habit,
          ...caseIn(finding),
          actual: finding.actual,
        }));
      return {
        name,
        format,
        traits: Object.fromEntries(Object.entries(traits).map(([trait, { value }]) => [trait, value])),
        ...(kept.length + added.length ? { code, crashingSamples } : {}),
        known: [...kept, ...added],
      };
    });
  const others = everySubject ? [] : old.subjects.filter(({ name }) => !ran.some((subject) => subject.name === name));
  return {
    schemaVersion: 1,
    assessed: old.assessed,
    subjects: [...others, ...ran].sort((a, b) => (a.name < b.name ? -1 : 1)),
    disagreements: old.disagreements,
  };
}
