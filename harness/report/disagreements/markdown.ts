import type { Disagreement } from '../../core/disagreement.ts';
import type { Result } from '../../core/result.ts';
import { code, table, text } from '../markdown-text.ts';
import { asHex, asText, chunksIn, showChunks } from '../show-bytes.ts';
import {
  comparisonsOf,
  disagreementInWords,
  eventsInWords,
  MATRIX_LEGEND,
  matrixOf,
  NO_MAJORITY_RULE,
  placesInWords,
} from './wording.ts';

function entry(disagreement: Disagreement): string[] {
  const { known, clause, groups } = disagreement;
  const chunks = chunksIn(disagreement);
  const rows = groups.map((group) => [
    text(group.subjects.join(', ')),
    code(eventsInWords(group)),
    placesInWords(group)
      .map(({ place }) => text(place))
      .join('<br>'),
  ]);
  return [
    `### ${text(known ?? disagreementInWords(disagreement))}`,
    '',
    `Input: ${code(showChunks(chunks, asHex))}, as text ${code(showChunks(chunks, asText))}.${clause ? ` See ${text(clause)}.` : ''}`,
    '',
    ...table(['Implementations', 'Give', 'Likely at'], rows),
  ];
}

/** A section for each comparison in the result. */
export function comparisonsInMarkdown(result: Result): string[] {
  return comparisonsOf(result).flatMap((comparison) => {
    const { heading, headline, disagreements, notes = [] } = comparison;
    const { headings, rows } = matrixOf(comparison);
    return [
      `## ${text(heading)}`,
      '',
      text([headline, MATRIX_LEGEND, ...notes].join(' ')),
      '',
      ...table(
        headings,
        rows.map((cells) => cells.map(text)),
      ),
      ...(disagreements.length ? [NO_MAJORITY_RULE, ''] : []),
      ...disagreements.flatMap(entry),
    ];
  });
}
