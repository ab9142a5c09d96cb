import type { Result, Status, Verdict } from '../../core/result.ts';
import { comparisonSections } from '../disagreements/html.ts';
import { lines, type Markup, markup } from '../markup.ts';
import { mishapOf, provenanceOf, STATUS_WORDS, summaryOf } from '../wording.ts';
import { asset } from './asset.ts';
import { growthSection, throughputSection } from './charts.ts';
import { findingSection } from './findings.ts';
import { sectionOf, statusMark } from './parts.ts';
import { changeSection, dialectSection, driftSection, interopSection, matrixSection } from './tables.ts';

const SECTIONS = [
  driftSection,
  changeSection,
  matrixSection,
  findingSection,
  dialectSection,
  interopSection,
  throughputSection,
  growthSection,
];
const VERDICTS: Readonly<Record<Verdict, Status>> = {
  pass: 'passed',
  fail: 'failed',
  error: 'failed',
  incomplete: 'not-run',
};

function select(id: string, values: readonly string[], word: (value: string) => string = String): Markup {
  const options = [...new Set(values)].sort().map((value) => markup`<option value="${value}">${word(value)}</option>`);
  return markup`<select id="${id}" aria-label="Filter by ${id}"><option value="">${id}: all</option>${options}</select>`;
}

function filters({ subjects, findings }: Result): Markup {
  const statuses = [
    ...subjects.map(({ status }) => status),
    ...findings.map(({ known }) => (known === undefined ? 'failed' : 'known')),
  ];
  return markup`<form id="filters" role="search" hidden>
    <input id="search" type="search" placeholder="Search subjects and findings" aria-label="Search" autocomplete="off">
    ${select(
      'format',
      subjects.map(({ format }) => format),
    )}
    ${select('status', statuses, (status) => STATUS_WORDS[status as Status].toLowerCase())}
    ${select(
      'kind',
      findings.map(({ kind }) => kind),
    )}
    <output id="shown"></output>
  </form>`;
}

/** One file that needs no other, and no network. */
export function htmlReport(result: Result): string {
  const style = asset('harness/report/html/page.css');
  const script = asset('dist/harness/report/html/browser/filter.js');
  const policy = `default-src 'none'; img-src data:; style-src ${style.hash}; script-src ${script.hash}; base-uri 'none'; form-action 'none'`;
  const sections = [...comparisonSections(result), ...SECTIONS.map((make) => make(result))].filter(
    ({ blocks }) => blocks.length,
  );
  const runError = mishapOf(result);
  return lines([
    markup`<!doctype html><html lang="en"><head><meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <title>framecheck: ${result.verdict}</title><link rel="icon" href="data:,">`,
    markup`<style>${style.content}</style></head><body>`,
    markup`<header>
      <h1>framecheck report ${statusMark(VERDICTS[result.verdict], result.verdict)}</h1>
      <p>${summaryOf(result)}.</p>
      ${runError && markup`<p class="failed" role="alert"><b>${runError}</b></p>`}
      <p class="lead">${provenanceOf(result)}</p>
      <nav aria-label="Sections">${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
    </header>`,
    filters(result),
    markup`<main>`,
    ...sections.map(sectionOf),
    markup`</main><script type="module">${script.content}</script></body></html>`,
    '',
  ]).source;
}
