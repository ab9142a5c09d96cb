import { count } from '../../core/difference.ts';
import { groupBy, sum } from '../../core/group.ts';
import type { Figure, Result, SubjectResult } from '../../core/result.ts';
import { showNumber } from '../../run/bench/budget-text.ts';
import type { Release } from './libraries.ts';

export interface Row {
  /** Equals share a place. A subject that no vector suits has none. */
  place: number | undefined;
  subject: SubjectResult;
  release: Release;
  faults: number;
  speed: Figure | undefined;
}

export interface Ranking {
  format: string;
  rows: Row[];
  /** What the speeds were measured on. */
  workload: string | undefined;
}

const shareOf = ({ score }: SubjectResult): number => (score ? score.passed / score.applicable : -1);

export function scoreInWords({ score }: SubjectResult): string {
  return score ? `${Math.floor((100 * score.passed) / score.applicable)}%` : '–';
}

export function vectorsInWords({ score }: SubjectResult): string {
  return score ? `${score.passed} of ${score.applicable}` : 'none applies';
}

export function speedInWords({ speed }: Row): string {
  return speed ? showNumber(speed.megabytesPerSecond) : '';
}

/** The current releases of each format, by their share of vectors passed and then by fewer faults. */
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
      const rows = own.map(({ subject, release }) => ({
        subject,
        release,
        faults: release.faults.filter(({ subjects }) => subjects.includes(subject.name)).length,
        speed: figures.get(subject.name)?.find((figure) => figure.workload === workload),
      }));
      const order = (a: Omit<Row, 'place'>, b: Omit<Row, 'place'>): number =>
        shareOf(b.subject) - shareOf(a.subject) || a.faults - b.faults;
      rows.sort((a, b) => order(a, b) || (b.subject.score?.applicable ?? 0) - (a.subject.score?.applicable ?? 0));
      const placed = rows.map((row) => ({
        ...row,
        place: row.subject.score && 1 + rows.findIndex((other) => order(other, row) === 0),
      }));
      return { format, workload, rows: placed };
    });
}

/** The report in one sentence. */
export function headlineOf(releases: readonly Release[], rankings: readonly Ranking[]): string {
  const current = releases.filter((release) => release.current);
  const faulty = current.filter(({ faults }) => faults.length).length;
  const libraries = `${current.length} ${current.length === 1 ? 'library' : 'libraries'}`;
  const faults = sum(current, (release) => release.faults.length);
  const found = faults ? `${count(faults, 'fault')} in ${faulty} of them` : 'no fault found';
  return `${libraries} on ${count(rankings.length, 'format')}: ${found}.`;
}

export const METHOD =
  'The score is the share of golden vectors that an implementation passes, whole and a byte at a time, among those that suit its options and dialect. Faults also come from generated input and cuts, so a full score may go with some. A dialect, such as dropping empty frames, is no fault. A stated deviation is a design or a documented limit: it lowers the score, and is not counted as a fault.';
