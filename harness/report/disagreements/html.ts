import type { Disagreement, SubjectGroup } from '../../core/disagreement.ts';
import { groupBy } from '../../core/group.ts';
import type { Result } from '../../core/result.ts';
import { bytePicture } from '../html/byte-picture.ts';
import { mono } from '../html/findings.ts';
import { type Section, table, wrapping } from '../html/parts.ts';
import { type Content, type Markup, markup } from '../markup.ts';
import {
  type ComparisonShown,
  comparisonsOf,
  disagreementInWords,
  eventsInWords,
  KIND_TITLES,
  MATRIX_LEGEND,
  matrixOf,
  NO_MAJORITY_RULE,
  placesInWords,
} from './wording.ts';

function matrix(comparison: ComparisonShown): Markup {
  const { headings, rows } = matrixOf(comparison);
  const body = rows.map(
    ([name, ...cells]) =>
      markup`<tr><th scope="row">${wrapping(name)}</th>${cells.map((cell) => markup`<td class="${cell === '0' && 'passed'}">${cell}</td>`)}</tr>`,
  );
  return markup`<div class="agreement">${table(`Agreement in ${comparison.heading}`, headings, body)}</div><p class="lead">${MATRIX_LEGEND}</p>`;
}

function side(group: SubjectGroup): Markup {
  const places = placesInWords(group).map(({ place, source }) => markup`<li>${place} ${mono(source)}</li>`);
  return markup`<div class="side"><b>${group.subjects.join(', ')}</b><p>${mono(eventsInWords(group))}</p>
    ${places.length > 0 && markup`<details><summary>Where it likely turns</summary><ul>${places}</ul></details>`}</div>`;
}

function entry(disagreement: Disagreement): Markup {
  const { id, known, clause, groups, replay } = disagreement;
  return markup`<article class="entry" id="disagreement-${id}">
    <h5><a href="#disagreement-${id}" aria-label="Link to this entry">#</a> ${known ?? disagreementInWords(disagreement)}</h5>
    ${bytePicture({ ...disagreement, expected: [] })}<div class="groups">${groups.map(side)}</div>
    ${clause && markup`<p class="lead">See ${clause}.</p>`}${replay && markup`<code class="command">${replay}</code>`}</article>`;
}

/** A section for each comparison in the result. */
export function comparisonSections(result: Result): Section[] {
  return comparisonsOf(result).map((comparison, index) => {
    const { heading, headline, disagreements, notes = [] } = comparison;
    const kinds = [...groupBy(disagreements, ({ kind }) => KIND_TITLES[kind])];
    const entries = kinds.map(([title, alike]): Content => [markup`<h4>${title}</h4>`, alike.map(entry)]);
    return {
      id: `comparison-${index + 1}`,
      title: heading,
      lead: [headline, ...(disagreements.length ? [NO_MAJORITY_RULE] : []), ...notes].join(' '),
      blocks: [matrix(comparison), ...entries],
    };
  });
}
