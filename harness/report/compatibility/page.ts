// The page for a reader who is choosing a library.

import { count } from '../../core/difference.ts';
import { groupBy } from '../../core/group.ts';
import type { Result, VectorEntry } from '../../core/result.ts';
import { uniqueSlugOf } from '../../store/slug.ts';
import { comparisonSections } from '../disagreements/html.ts';
import { COMPARISON_METHOD } from '../disagreements/wording.ts';
import { asset } from '../html/asset.ts';
import { sectionOf, table, wrapping } from '../html/parts.ts';
import { type Content, lines, type Markup, markup } from '../markup.ts';
import { mishapOf, provenanceOf, titleOf } from '../wording.ts';
import { type Release, releasesOf } from './libraries.ts';
import {
  COLUMNS,
  headlineOf,
  METHOD,
  type Ranking,
  type Row,
  rankingsOf,
  sharedInWords,
  speedInWords,
  vectorsInWords,
} from './rankings.ts';
import { releaseSection } from './release-section.ts';

const anchorOf = ({ format }: Ranking): string => `format-${uniqueSlugOf(format)}`;
const nameOf = ({ format }: Ranking): string => (format === 'none' ? 'without a format' : format);
const linkTo = ({ subject, release }: Row): Markup =>
  markup`<a href="#${release.anchor}">${wrapping(titleOf(subject))}</a>`;

function rankingTable(ranking: Ranking): Markup {
  const { rows, workload } = ranking;
  const headings = [...COLUMNS, ...(workload ? ['MB/s'] : [])];
  const body = rows.map((row) => {
    const { passed = 0, applicable = 1 } = row.shared ?? {};
    return markup`<tr><th scope="row"><span class="place">${row.place ?? '–'}</span> ${linkTo(row)}</th>
      <td class="score"><b>${sharedInWords(row)}</b> <meter aria-hidden="true" max="${applicable}" value="${passed}"></meter></td>
      <td class="number">${vectorsInWords(row.subject)}</td>
      <td class="number ${row.faults ? 'failed' : 'passed'}">${row.faults}</td><td class="number">${row.slow}</td>
      ${workload && markup`<td class="number">${speedInWords(row)}</td>`}</tr>`;
  });
  return markup`<div class="ranking">${table(`Ranking for ${nameOf(ranking)}`, headings, body)}</div>
    ${workload && markup`<p class="lead">Speed is of input, on ${workload}, by each library's own time. They differ in API style and in the type of their frames.</p>`}`;
}

function matrix({ format, rows }: Ranking, catalogue: readonly VectorEntry[]): Content {
  const columns = rows.flatMap((row) =>
    row.subject.vectors
      ? { row, passed: new Set(row.subject.vectors.passed), failed: new Set(row.subject.vectors.failed) }
      : [],
  );
  const used = catalogue.filter(
    (vector) =>
      vector.format === format && columns.some(({ passed, failed }) => passed.has(vector.id) || failed.has(vector.id)),
  );
  if (!used.length) return undefined;
  const cell = ({ passed, failed }: (typeof columns)[number], id: string): Markup =>
    failed.has(id)
      ? markup`<td class="failed differ" aria-label="fails">✗</td>`
      : passed.has(id)
        ? markup`<td class="passed" aria-label="passes">✓</td>`
        : markup`<td class="unsupported" aria-label="does not apply">–</td>`;
  const body = [...groupBy(used, ({ origin }) => origin ?? '')]
    .sort(([a], [b]) => Number(!a) - Number(!b) || a.localeCompare(b, 'en', { numeric: true }))
    .map(([clause, vectors]) => [
      markup`<tr class="clause"><th scope="rowgroup" colspan="${columns.length + 1}"><span>${clause || "The format's definition"}</span></th></tr>`,
      vectors.map(
        ({ id, reason }) =>
          markup`<tr><th scope="row">${reason ?? id}<small>${id}</small></th>${columns.map((column) => cell(column, id))}</tr>`,
      ),
    ]);
  return markup`<details class="vectors"><summary>${count(used.length, 'vector')} by implementation</summary>
    ${table(`Vectors of ${format}`, ['✓ passes, ✗ fails, – does not apply', ...columns.map(({ row }) => linkTo(row))], body)}</details>`;
}

/** Only the traits on which the implementations differ. */
function dialects({ format, rows }: Ranking): Content {
  const valuesOf = (trait: string): Set<string> =>
    new Set(rows.flatMap(({ subject }) => subject.traits[trait]?.value ?? []));
  const traits = [...new Set(rows.flatMap(({ subject }) => Object.keys(subject.traits)))].filter(
    (trait) => valuesOf(trait).size > 1,
  );
  if (!traits.length) return undefined;
  const body = rows.map(
    (row) =>
      markup`<tr><th scope="row">${linkTo(row)}</th>${traits.map((trait) => markup`<td>${row.subject.traits[trait]?.value}</td>`)}</tr>`,
  );
  return markup`<details><summary>Dialects: they differ in ${traits.join(', ')}</summary>${table(`Dialects of ${format}`, ['Implementation', ...traits], body)}</details>`;
}

function overview(rankings: readonly Ranking[]): Markup {
  const body = rankings.map((ranking) => {
    const { rows } = ranking;
    const clean = rows.filter(({ faults, subject }) => !faults && !subject.vectors?.failed.length);
    const releases = [...new Set(rows.map(({ release }) => release))];
    const names = releases.filter((release) => rows.every((row) => row.release !== release || clean.includes(row)));
    return markup`<tr><th scope="row"><a href="#${anchorOf(ranking)}">${nameOf(ranking)}</a></th>
      <td class="number">${names.length} of ${releases.length}</td>
      <td class="prose">${names.map(({ library, anchor }, index) => markup`${index > 0 && ', '}<a href="#${anchor}">${library}</a>`)}</td></tr>`;
  });
  return markup`<div class="overview">${table('Formats', ['Format', 'Pass everything', 'Which'], body)}</div>`;
}

function releaseList(id: string, title: string, lead: string, releases: readonly Release[]): Content {
  return (
    releases.length > 0 &&
    markup`<section id="${id}"><h2>${title}</h2><p class="lead">${lead}</p>${lines(releases.map(releaseSection))}</section>`
  );
}

/** One file that needs no other, no script and no network. */
export function compatibilityPage(result: Result): string {
  const releases = releasesOf(result);
  const rankings = rankingsOf(releases, result);
  const [current, earlier] = [true, false].map((wanted) => releases.filter((release) => release.current === wanted));
  const styles = ['harness/report/html/page.css', 'harness/report/compatibility/page.css'].map(asset);
  const policy = `default-src 'none'; img-src data:; style-src ${styles.map(({ hash }) => hash).join(' ')}; base-uri 'none'; form-action 'none'`;
  const mishap = mishapOf(result);
  const comparisons = comparisonSections(result);
  const isRanked = rankings.length > 0;
  const unrun = result.subjects.filter(({ cases }) => !cases).map(({ name }) => name);
  return lines([
    markup`<!doctype html><html lang="en"><head><meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <title>Compatibility report, by framecheck</title><link rel="icon" href="data:,">`,
    styles.map(({ content }) => markup`<style>${content}</style>`),
    markup`</head><body><header><h1>Compatibility report</h1>
      <p class="headline">${headlineOf(releases, rankings, result)}</p>
      ${mishap && markup`<p class="failed" role="alert"><b>${mishap}</b></p>`}
      ${unrun.length > 0 && markup`<p class="known">Not run: ${unrun.join(', ')}.</p>`}
      <nav aria-label="Sections">${isRanked && markup`<a href="#formats">Formats</a><a href="#libraries">Libraries</a>`}
        ${comparisons.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}
        ${earlier.length > 0 && markup`<a href="#earlier">Earlier releases</a>`}<a href="#method">Method</a></nav>
    </header><main>${isRanked && markup`<section id="formats"><h2>Formats</h2>${overview(rankings)}`}`,
    ...rankings.map(
      (ranking) =>
        markup`<section id="${anchorOf(ranking)}"><h3>${nameOf(ranking)}</h3>${rankingTable(ranking)}${matrix(ranking, result.vectors ?? [])}${dialects(ranking)}</section>`,
    ),
    isRanked && markup`</section>`,
    ...comparisons.map(sectionOf),
    releaseList('libraries', 'Libraries', 'One entry for each cause, the most harmful first.', current),
    releaseList(
      'earlier',
      'Earlier releases',
      'A later version of each is above. They are in no ranking and no total.',
      earlier,
    ),
    markup`<section id="method"><h2>Method</h2>${isRanked && markup`<p>${METHOD}</p>`}
      ${comparisons.length > 0 && markup`<p>${COMPARISON_METHOD}</p>`}
      ${result.assessed && markup`<p>${result.assessed}</p>`}
      <p class="lead">Checks: ${result.checks.join(', ')}. ${provenanceOf(result)}</p></section></main></body></html>`,
    '',
  ]).source;
}
