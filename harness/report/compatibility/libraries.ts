// A result as a reader sees it: libraries with releases, and one entry for each cause. Every total is counted here.

import { groupBy } from '../../core/group.ts';
import type { Finding, Result, SubjectResult } from '../../core/result.ts';
import { uniqueSlugOf } from '../../store/slug.ts';

export const HARMS = [
  'Valid input is corrupted, lost or held back',
  'Crashes and exhaustion',
  'Invalid input is accepted',
];

export interface Entry {
  anchor: string;
  /** The plainest finding of this cause, and its subject. */
  finding: Finding;
  subject: SubjectResult;
  title: string;
  /** An index into `HARMS`. */
  harm: number;
  deviation: boolean;
  clause: string | undefined;
  /** The names of this release's subjects that show it. */
  subjects: string[];
  /** The versions of its library in this result that have it, and those that do not. */
  affected: string[];
  spared: string[];
}

/** One version of one library. It may be several subjects: other formats, or other settings. */
export interface Release {
  anchor: string;
  library: string;
  version: string | undefined;
  title: string;
  /** No later version of it is in the result. */
  current: boolean;
  subjects: SubjectResult[];
  faults: Entry[];
  /** Its results are right, but its work grows faster than its input. */
  slow: Entry[];
  deviations: Entry[];
}

function harmOf({ kind, valid }: Finding): number {
  if (kind === 'missed-error') return 2;
  if (!['wrong-output', 'spurious-error', 'late-frame', 'changed'].includes(kind)) return 1;
  return valid === false ? 2 : 0;
}

/** A name is `library@version`, and then perhaps `/part` or ` (settings)`. */
function releaseOf({ name, version }: SubjectResult): { library: string; version: string | undefined } {
  const [, library, named] = /^(.+?)@(\d[^\s/]*)/.exec(name) ?? [];
  return library ? { library, version: named } : { library: /^@?[^(/]*/.exec(name)?.[0].trim() || name, version };
}

const byVersion = (a = '', b = ''): number => a.localeCompare(b, 'en', { numeric: true });

/** Without an assessment, two findings are one only if they are the same case with the same symptom. */
function causeOf({ assessment, kind, chunks, recipe, script, options, role }: Finding): string {
  return assessment?.cause ?? JSON.stringify([kind, role, chunks, recipe, script, options]);
}

const weightOf = (finding: Finding): number => 1e6 * harmOf(finding) + (finding.chunks?.join(' ').length ?? 1e5);

export function releasesOf({ subjects, findings, vectors = [], compared = [] }: Result): Release[] {
  const origins = new Map(vectors.map(({ id, origin }) => [id, origin]));
  const confirmed = groupBy(
    findings.filter(({ reproducible, kind }) => reproducible && kind !== 'over-budget'),
    ({ subject }) => subject,
  );
  // A comparison calls nobody wrong, so its subjects have neither a place nor a clean record.
  const ran = subjects.filter(({ name, cases }) => cases > 0 && !compared.some((each) => each.subjects.includes(name)));
  const groups = [...groupBy(ran, (subject) => JSON.stringify(releaseOf(subject))).values()].map((own) => ({
    ...releaseOf(own[0]),
    subjects: own,
    causes: groupBy(
      own.flatMap(({ name }) => confirmed.get(name) ?? []),
      causeOf,
    ),
  }));
  return groups
    .map(({ library, version, subjects: own, causes }): Release => {
      const siblings = groups
        .filter((other) => other.library === library)
        .sort((a, b) => byVersion(a.version, b.version));
      const entries = [...causes].map(([cause, alike]): Entry => {
        const [finding] = alike.toSorted((a, b) => weightOf(a) - weightOf(b));
        const subject = own.find(({ name }) => name === finding.subject) ?? own[0];
        const versions = (have: boolean): string[] =>
          siblings
            .filter(
              (other) =>
                other.causes.has(cause) === have && other.subjects.some(({ format }) => format === subject.format),
            )
            .flatMap((other) => other.version ?? []);
        return {
          anchor: `finding-${finding.id}`,
          finding,
          subject,
          title: finding.known ?? finding.summary,
          harm: harmOf(finding),
          deviation: finding.assessment?.deviation === true,
          clause: finding.assessment?.clause ?? alike.map(({ vector = '' }) => origins.get(vector)).find(Boolean),
          subjects: [...new Set(alike.map((each) => each.subject))],
          affected: versions(true),
          spared: versions(false),
        };
      });
      entries.sort((a, b) => a.harm - b.harm);
      const title = version ? `${library} ${version}` : library;
      return {
        anchor: `library-${uniqueSlugOf(version ? `${library}@${version}` : library)}`,
        library,
        version,
        title,
        current: siblings.at(-1)?.version === version,
        subjects: own,
        faults: entries.filter(({ deviation, finding }) => !deviation && finding.kind !== 'superlinear'),
        slow: entries.filter(({ deviation, finding }) => !deviation && finding.kind === 'superlinear'),
        deviations: entries.filter(({ deviation }) => deviation),
      };
    })
    .sort((a, b) => a.library.localeCompare(b.library, 'en') || byVersion(b.version, a.version));
}
