// The rankings, the comparisons and a line on each entry, for a place that shows Markdown. The page has the rest.

import { count } from '../../core/difference.ts';
import type { Result } from '../../core/result.ts';
import { comparisonsInMarkdown } from '../disagreements/markdown.ts';
import { COMPARISON_METHOD } from '../disagreements/wording.ts';
import { code, table, text } from '../markdown-text.ts';
import { programFor } from '../programs/program.ts';
import { asText, chunksIn, showChunks } from '../show-bytes.ts';
import { mishapOf, provenanceOf, titleOf } from '../wording.ts';
import { type Entry, type Release, releasesOf } from './libraries.ts';
import { COLUMNS, headlineOf, METHOD, rankingsOf, sharedInWords, speedInWords, vectorsInWords } from './rankings.ts';

const PAGE = 'compatibility.html';
const LONGEST_INPUT = 80;

function entryLine({ subject, title, finding, anchor }: Entry): string {
  const input = finding.code ? '' : showChunks(chunksIn(finding), asText);
  const shown =
    input && input.length <= LONGEST_INPUT && finding.kind !== 'superlinear' ? ` Input: ${code(input)}.` : '';
  const link = programFor(finding, subject) ? 'Bytes and program' : 'Bytes';
  return `- ${text(subject.format)}: ${text(title)}${shown} [${link}](${PAGE}#${anchor})`;
}

function releaseSection({ title, current, faults, slow, deviations }: Release): string[] {
  const lists = Object.entries({ Faults: faults, Speed: slow, 'Stated deviations': deviations }).flatMap(
    ([heading, entries]) => (entries.length ? [`${heading}:`, '', ...entries.map(entryLine), ''] : []),
  );
  const found = faults.length ? count(faults.length, 'fault') : 'no fault found';
  return current && lists.length ? [`## ${text(title)}: ${found}`, '', ...lists] : [];
}

export function compatibilityMarkdown(result: Result): string {
  const releases = releasesOf(result);
  const rankings = rankingsOf(releases, result);
  const paragraphs = (...texts: (string | false | undefined)[]): string[] =>
    texts.flatMap((each) => (each ? [text(each), ''] : []));
  return [
    '# Compatibility report, by framecheck',
    '',
    `${text(headlineOf(releases, rankings, result))} [The full page](${PAGE}) has the bytes of each entry.`,
    '',
    ...paragraphs(mishapOf(result), result.assessed),
    ...[...(rankings.length ? [METHOD] : []), ...(result.compared ? [COMPARISON_METHOD] : [])].flatMap((each) => [
      each,
      '',
    ]),
    ...rankings.flatMap(({ format, rows, workload }) => [
      `## ${text(format)}`,
      '',
      ...table(
        ['', ...COLUMNS, ...(workload ? ['MB/s'] : [])],
        rows.map((row) => [
          String(row.place ?? '–'),
          text(titleOf(row.subject)),
          sharedInWords(row),
          vectorsInWords(row.subject),
          String(row.faults),
          String(row.slow),
          ...(workload ? [speedInWords(row)] : []),
        ]),
      ),
    ]),
    ...comparisonsInMarkdown(result),
    ...releases.flatMap(releaseSection),
    ...paragraphs(provenanceOf(result)),
  ].join('\n');
}
