// What every report says alike of a comparison. The text is raw: each reporter makes it safe for its own medium.
import { count } from '../../core/difference.ts';
import { type Compared, type Disagreement, type SubjectGroup, subjectsOf } from '../../core/disagreement.ts';
import type { Result } from '../../core/result.ts';
import { showEvent } from '../show-bytes.ts';

export const NO_MAJORITY_RULE =
  'The largest group is shown first. It is not therefore right: only the specification can say who is.';

export const COMPARISON_METHOD =
  'In a comparison, each implementation gets the same chunks, from a search that is guided by the code of all. Frames are compared by their content. When a frame comes, the words of an error, and what is delivered before an error are not compared. Each disagreement is shrunk, and stands for one cause as far as causes can be told apart.';

export const KIND_TITLES: Readonly<Record<Disagreement['kind'], string>> = {
  frames: 'All accept the input, and give different frames',
  rejected: 'Some reject the input, and some do not',
  end: 'The input ends inside a frame, and only some report it',
  hang: 'One does not finish',
};

export function disagreementInWords({ kind, groups }: Disagreement): string {
  const encoder = groups.find(({ encoded }) => encoded);
  return encoder
    ? `What ${encoder.subjects.join(', ')} encodes is not read as the frames that it was given`
    : KIND_TITLES[kind];
}

export function eventsInWords({ events, encoded }: SubjectGroup): string {
  const read = events.map((event) => showEvent(event)).join(', ') || '(nothing)';
  const bytes = encoded && encoded.length > 80 ? `${encoded.slice(0, 80)}…` : encoded;
  return bytes ? `writes ${bytes}, which all read as ${read}` : read;
}

export function placesInWords({ at = [], subjects }: SubjectGroup): { place: string; source: string }[] {
  return at.map(({ subject, file, line, source = '' }) => ({
    place: `${subjects.length > 1 ? `${subject}: ` : ''}${file}:${line}`,
    source,
  }));
}

export interface ComparisonShown extends Compared {
  heading: string;
  headline: string;
  disagreements: Disagreement[];
  /** For each pair of subjects, on how many disagreements they are on different sides. */
  apart: number[][];
}

export function comparisonsOf({ compared = [], disagreements: all = [] }: Result): ComparisonShown[] {
  return compared.map((comparison) => {
    const { subjects, title, cases } = comparison;
    const disagreements = all.filter((each) => subjectsOf(each).every((name) => subjects.includes(name)));
    const sideOf = ({ groups }: Disagreement, name: string): number =>
      groups.findIndex((group) => group.subjects.includes(name));
    const areApart = (each: Disagreement, a: string, b: string): boolean =>
      Math.min(sideOf(each, a), sideOf(each, b)) >= 0 && sideOf(each, a) !== sideOf(each, b);
    return {
      ...comparison,
      disagreements,
      heading: title ?? 'Comparison',
      headline: `${count(subjects.length, 'implementation')}, each given the same ${count(cases, 'case')}: ${count(disagreements.length, 'disagreement')}.`,
      apart: subjects.map((a) => subjects.map((b) => disagreements.filter((each) => areApart(each, a, b)).length)),
    };
  });
}

export const MATRIX_LEGEND = 'Each cell counts the disagreements on which the two are on different sides.';

/** A row of the matrix for each subject. Columns go by the rows' numbers, as names are too wide. */
export function matrixOf({ subjects, apart }: ComparisonShown): { headings: string[]; rows: string[][] } {
  return {
    headings: ['Implementation', ...subjects.map((_, index) => String(index + 1))],
    rows: subjects.map((name, row) => [
      `${row + 1} ${name}`,
      ...apart[row].map((times, column) => (row === column ? '–' : String(times))),
    ]),
  };
}
