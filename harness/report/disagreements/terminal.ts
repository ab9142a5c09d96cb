import picocolors from 'picocolors';
import type { Colors } from 'picocolors/types.js';
import type { Disagreement } from '../../core/disagreement.ts';
import type { Result } from '../../core/result.ts';
import { plain } from '../plain-text.ts';
import { asHex, asText, chunksIn, showChunks } from '../show-bytes.ts';
import { table } from '../terminal-table.ts';
import {
  comparisonsOf,
  disagreementInWords,
  eventsInWords,
  MATRIX_LEGEND,
  matrixOf,
  NO_MAJORITY_RULE,
  placesInWords,
} from './wording.ts';

export function showDisagreement(disagreement: Disagreement, paint: Colors, launcher = ''): string {
  const { groups, replay } = disagreement;
  const chunks = chunksIn(disagreement);
  const row = (label: string, text: string): string => `  ${paint.dim(label.padEnd(9))} ${text}`;
  return [
    `${paint.red('≠')} ${paint.bold(plain(disagreementInWords(disagreement)))}`,
    row('chunks', showChunks(chunks, asHex)),
    row('as text', showChunks(chunks, asText)),
    ...groups.flatMap((group) => [
      `  ${paint.bold(plain(group.subjects.join(', ')))}`,
      row('  gives', plain(eventsInWords(group))),
      ...placesInWords(group).map(({ place, source }) => row('  at', `${plain(place)}  ${paint.dim(plain(source))}`)),
    ]),
    ...(replay ? [row('replay', launcher + plain(replay))] : []),
  ].join('\n');
}

export function disagreementAsText(disagreement: Disagreement): string {
  return showDisagreement(disagreement, picocolors.createColors(false));
}

/** The new disagreements and the matrix of each comparison, as paragraphs. */
export function showComparisons(result: Result, paint: Colors, launcher: string): string[] {
  return comparisonsOf(result).flatMap((comparison) => {
    const { disagreements, notes = [] } = comparison;
    const { headings, rows } = matrixOf(comparison);
    const matrix = [table([headings, ...rows].map((cells) => cells.map(plain))), MATRIX_LEGEND, NO_MAJORITY_RULE];
    return [
      ...disagreements
        .filter(({ known }) => known === undefined)
        .map((each) => showDisagreement(each, paint, launcher)),
      disagreements.length ? matrix.join('\n') : '',
      notes.map((note) => `note: ${plain(note)}`).join('\n'),
    ];
  });
}
