// The rankings and the faults, for a place that shows Markdown. The page has the rest.

import { count } from '../../core/difference.ts';
import type { Result } from '../../core/result.ts';
import { table, text } from '../markdown-text.ts';
import { mishapOf, provenanceOf, titleOf } from '../wording.ts';
import { releasesOf } from './libraries.ts';
import { headlineOf, METHOD, rankingsOf, scoreInWords, speedInWords, vectorsInWords } from './rankings.ts';

export function compatibilityMarkdown(result: Result): string {
  const releases = releasesOf(result);
  const rankings = rankingsOf(releases, result);
  const paragraphs = (...texts: (string | undefined)[]): string[] =>
    texts.flatMap((each) => (each ? [text(each), ''] : []));
  return [
    '# Compatibility report, by framecheck',
    '',
    ...paragraphs(headlineOf(releases, rankings), mishapOf(result), METHOD, result.assessed),
    ...rankings.flatMap(({ format, rows, workload }) => [
      `## ${text(format)}`,
      '',
      ...table(
        ['', 'Implementation', 'Score', 'Vectors passed', 'Faults', ...(workload ? ['MB/s'] : [])],
        rows.map((row) => [
          String(row.place ?? '–'),
          text(titleOf(row.subject)),
          scoreInWords(row.subject),
          vectorsInWords(row.subject),
          String(row.faults),
          ...(workload ? [speedInWords(row)] : []),
        ]),
      ),
    ]),
    ...releases
      .filter(({ current, faults }) => current && faults.length)
      .flatMap(({ title, faults }) => [
        `## ${text(title)}: ${count(faults.length, 'fault')}`,
        '',
        ...faults.map((entry) => `- ${text(entry.subject.format)}: ${text(entry.title)}`),
        '',
      ]),
    ...paragraphs(provenanceOf(result)),
  ].join('\n');
}
