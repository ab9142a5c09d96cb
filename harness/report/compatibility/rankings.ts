import { count } from '../../core/difference.ts';
import { groupBy, sum } from '../../core/group.ts';
import type { Figure, Result, Score, SubjectResult } from '../../core/result.ts';
import { showNumber } from '../../run/bench/budget-text.ts';
import type { Entry, Release } from './libraries.ts';

export interface Row {
  /** Equals share a place. Nobody has one where no vector suits all. */
  place: number | undefined;
  /** Of the vectors that all the rows ran. */
  shared: Score | undefined;
  subject: SubjectResult;
  release: Release;
  faults: number;
  slow: number;
  speed: Figure | undefined;
}

export interface Ranking {
  format: string;
  rows: Row[];
  /** What the speeds were measured on. */
  workload: string | undefined;
}

export function sharedInWords({ shared }: Row): string {
  return shared ? `${shared.passed} of ${shared.applicable}` : '–';
}

/** The vectors that each of these subjects ran. One that ran none takes no part. */
function sharedVectors(subjects: readonly SubjectResult[]): string[] {
  const lists = subjects.flatMap(({ vectors }) => (vectors ? [[...vectors.passed, ...vectors.failed]] : []));
  return lists[0]?.filter((id) => lists.every((list) => list.includes(id))) ?? [];
}

export function vectorsInWords({ score }: SubjectResult): string {
  return score ? `${score.passed} of ${score.applicable}` : 'none applies';
}

export function speedInWords({ speed }: Row): string {
  return speed ? showNumber(speed.megabytesPerSecond) : '';
}

/** The current releases of each format, placed by the vectors that all of them ran. */
export function rankingsOf(releases: readonly Release[], { bench }: Result): Ranking[] {
  // A figure that includes the way to another process says nothing of the library.
  const figures = groupBy(bench?.figures.filter(({ clock }) => clock !== 'pipe') ?? [], ({ subject }) => subject);
  const all = releases.flatMap((release) =>
    release.current ? release.subjects.map((subject) => ({ subject, release })) : [],
  );
  return [...groupBy(all, ({ subject }) => subject.format)]
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .map(([format, own]) => {
      const workload = own.flatMap(({ subject }) => figures.get(subject.name) ?? [])[0]?.workload;
      const common = sharedVectors(own.map(({ subject }) => subject));
      const rows = own.map(({ subject, release }) => {
        const tally = (entries: readonly Entry[]): number =>
          entries.filter(({ subjects }) => subjects.includes(subject.name)).length;
        const passed = common.filter((id) => subject.vectors?.passed.includes(id)).length;
        return {
          subject,
          release,
          shared: subject.vectors && common.length ? { passed, applicable: common.length } : undefined,
          faults: tally(release.faults),
          slow: tally(release.slow),
          speed: figures.get(subject.name)?.find((figure) => figure.workload === workload),
        };
      });
      const passedBy = ({ shared }: Pick<Row, 'shared'>): number => shared?.passed ?? -1;
      rows.sort((a, b) => passedBy(b) - passedBy(a));
      const placed = rows.map((row) => ({
        ...row,
        place: row.shared && 1 + rows.findIndex((other) => passedBy(other) === passedBy(row)),
      }));
      return { format, workload, rows: placed };
    });
}

/** The report in a sentence or two. */
export function headlineOf(
  releases: readonly Release[],
  rankings: readonly Ranking[],
  result: Partial<Result> = {},
): string {
  const { compared = [], disagreements = [] } = result;
  const implementations = count(
    sum(compared, ({ subjects }) => subjects.length),
    'implementation',
  );
  return [
    ...(releases.length || !compared.length ? [faultsInWords(releases, rankings)] : []),
    ...(compared.length
      ? [`${implementations} compared with each other: ${count(disagreements.length, 'disagreement')}.`]
      : []),
  ].join(' ');
}

function faultsInWords(releases: readonly Release[], rankings: readonly Ranking[]): string {
  const current = releases.filter((release) => release.current);
  const slow = current.filter((release) => release.slow.length).length;
  const faulty = current.filter(({ faults }) => faults.length).length;
  const libraries = `${current.length} ${current.length === 1 ? 'library' : 'libraries'}`;
  const faults = sum(current, (release) => release.faults.length);
  const found = faults ? `${count(faults, 'fault')} in ${faulty} of them` : 'no fault found';
  return `${libraries} on ${count(rankings.length, 'format')}: ${found}${slow ? `, and work that grows faster than the input in ${slow}` : ''}.`;
}

export const METHOD =
  'Implementations are placed by the golden vectors that all of them ran, whole and a byte at a time. Where their options and dialects leave no vector in common, none has a place. The other vectors, and the faults, depend on what each supports, and do not affect its place. Faults also come from generated input and cuts, so one that passes every vector may have some. Work that grows faster than the input is counted apart, as slow. A dialect, such as dropping empty frames, is no fault. Nor is a stated deviation, which is a design or a documented limit, though it may fail a vector.';

export const COLUMNS: readonly string[] = ['Implementation', 'Shared vectors', 'All its vectors', 'Faults', 'Slow'];
