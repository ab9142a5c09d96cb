import { count } from '../core/difference.ts';
import { grouped } from '../core/figures.ts';
import { groupBy } from '../core/group.ts';
import type { Finding, Result, Status, SubjectResult } from '../core/result.ts';
import { showBudgetResult, showNumber } from '../run/bench/budget-text.ts';
import { comparisonsInMarkdown } from './disagreements/markdown.ts';
import { code, table, text } from './markdown-text.ts';
import { asHex, asText, chunksIn, showChunks, showEvent } from './show-bytes.ts';
import { conditionsOf, showOptions } from './terminal-finding.ts';
import {
  changesInWords,
  driftInWords,
  isNew,
  mishapOf,
  provenanceOf,
  remarksOf,
  STATUS_MEANINGS,
  STATUS_SIGNS,
  STATUS_WORDS,
  summaryOf,
  titleOf,
} from './wording.ts';

/** A comment on a pull request may have 65,536 characters. */
const MOST_CHARACTERS = 65_000;
const MOST_IN_FULL = 20;

const sign = (status: Status): string => `${STATUS_SIGNS[status]} ${STATUS_WORDS[status]}`;

function section(title: string, body: readonly string[]): string[] {
  return body.length ? [`## ${title}`, '', ...body] : [];
}

function list(items: readonly string[]): string[] {
  return items.length ? [...items.map((item) => `- ${item}`), ''] : [];
}

function caseOf(finding: Finding): string {
  return code(finding.code?.join(' ') ?? showChunks(chunksIn(finding), asText));
}

function inFull(finding: Finding, title: string): string[] {
  const events = (side: 'expected' | 'actual'): string =>
    finding[side].map((event) => code(showEvent(event))).join(', ') || 'nothing';
  const options = showOptions(finding.options);
  const details = [
    options && `Options: ${code(options)}`,
    `${finding.code ? 'Script' : finding.role === 'encode' ? 'Messages' : 'Chunks'}: ${caseOf(finding)}`,
    !finding.code && `In hex: ${code(showChunks(chunksIn(finding), asHex))}`,
    ...conditionsOf(finding).map((condition) => `When: ${text(condition)}`),
    ...(finding.expected.length || finding.actual.length
      ? [`Expected: ${events('expected')}`, `Actual: ${events('actual')}`]
      : []),
    finding.stacks?.allocated[0] && `Allocated: ${code(finding.stacks.allocated[0])}`,
    finding.hint && `Hint: ${text(finding.hint)}`,
    finding.replay && `Replay: ${code(finding.replay)}`,
  ];
  return [
    `### ${text(title)}: ${finding.kind}`,
    '',
    text(finding.summary),
    '',
    ...(finding.kind === 'over-budget' ? [] : list(details.filter((detail): detail is string => Boolean(detail)))),
  ];
}

function matrix({ subjects, checks }: Result): string[] {
  const rows = [...groupBy(subjects, ({ format }) => format).values()]
    .flat()
    .map((subject) => [
      text(subject.format),
      text(titleOf(subject)),
      ...checks.map((check) => sign(subject.checks[check]?.status ?? 'not-run')),
      grouped(subject.cases),
    ]);
  const legend = Object.entries(STATUS_MEANINGS).map(([status, meaning]) => `${sign(status as Status)}: ${meaning}`);
  return rows.length
    ? [...table(['Format', 'Subject', ...checks.map(text), 'Cases'], rows), `${legend.join('. ')}.`, '']
    : [];
}

function dialects(subjects: readonly SubjectResult[]): string[] {
  const said = ({ traits }: SubjectResult): string =>
    Object.entries(traits)
      .map(([name, { value }]) => `${name}=${value}`)
      .join(' ');
  const alike = groupBy(subjects.filter(said), (subject) => `${subject.format} ${said(subject)}`);
  const rows = [...alike]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, group]) => [text(group[0].format), text(said(group[0])), group.map(({ name }) => text(name)).join(', ')]);
  return rows.length
    ? ['A dialect is a legitimate difference, and no fault.', '', ...table(['Format', 'Traits', 'Subjects'], rows)]
    : [];
}

function interoperability({ interop }: Result): string[] {
  const tried = groupBy(
    interop.filter(({ status }) => status !== 'unsupported'),
    ({ format }) => format,
  );
  return list(
    [...tried].map(([format, pairs]) => {
      const failed = pairs.filter(({ status }) => status === 'failed');
      const named = failed
        .slice(0, 10)
        .map(({ encoder, decoder, blame }) => ` ${text(`${encoder} → ${decoder}`)} fails in the ${blame}.`);
      return `${text(format)}: ${pairs.length - failed.length} of ${count(pairs.length, 'encoder-decoder pair')} work.${named.join('')}`;
    }),
  );
}

function speed({ bench, subjects }: Result): string[] {
  const workloads = [...new Set(bench?.figures.map(({ workload }) => workload))];
  const figures = groupBy(bench?.figures ?? [], ({ subject }) => subject);
  const rows = [
    ...groupBy(
      subjects.filter(({ name }) => figures.has(name)),
      ({ format }) => format,
    ).values(),
  ]
    .flat()
    .map(({ name }) => [
      text(name),
      ...workloads.map((workload) => {
        const figure = figures.get(name)?.find((each) => each.workload === workload);
        if (figure?.clock === 'pipe') return 'not timed by itself';
        return figure ? `${showNumber(figure.megabytesPerSecond)} ±${(100 * figure.margin).toFixed(0)}%` : '';
      }),
    ]);
  return [
    ...list(
      bench?.budgets.map(
        (budgetResult) =>
          `**${budgetResult.status}** ${text(budgetResult.subject)}: ${text(showBudgetResult(budgetResult))}`,
      ) ?? [],
    ),
    ...table(['MB/s', ...workloads.map(text)], rows),
  ];
}

function changes({ comparison }: Result): string[] {
  if (!comparison) return [];
  const rows = changesInWords(comparison.changes).map(({ cells }) => cells.map(text));
  return section(`Since ${text(comparison.since)}`, [
    ...(rows.length ? table(['Change', 'Subject', 'Detail'], rows) : ['Nothing has changed.', '']),
    ...list(comparison.caveats.map(text)),
  ]);
}

/** Drops lines from the end. What matters most comes first. */
function withinLimit(all: readonly string[]): string {
  let room = MOST_CHARACTERS;
  const kept = all.filter((line) => {
    room -= line.length + 1;
    return room >= 0;
  });
  const rest =
    kept.length < all.length
      ? [
          '',
          `${count(all.length - kept.length, 'more line')} did not fit. The HTML report and result.json have everything.`,
        ]
      : [];
  return `${[...kept, ...rest].join('\n').trimEnd()}\n`;
}

/** For a pull request or a job summary. */
export function markdownReport(result: Result): string {
  const titles = new Map(result.subjects.map((subject) => [subject.name, titleOf(subject)]));
  const title = ({ subject }: Finding): string => titles.get(subject) ?? subject;
  const fresh = result.findings.filter(isNew);
  const more = fresh.slice(MOST_IN_FULL, 5 * MOST_IN_FULL);
  const unlisted = fresh.length - MOST_IN_FULL - more.length;
  // Findings that share a reason are one fault.
  const known = groupBy(
    result.findings.filter((finding) => !isNew(finding)),
    ({ subject, known }) => JSON.stringify([subject, known]),
  );
  const runError = mishapOf(result);
  return withinLimit([
    `# framecheck: ${result.verdict.toUpperCase()}`,
    '',
    `${summaryOf(result)}.`,
    '',
    text(provenanceOf(result)),
    '',
    ...(runError ? [`**${text(runError)}**`, ''] : []),
    ...section('Departures from the baseline', list(result.drift.map((drift) => text(driftInWords(drift))))),
    ...changes(result),
    ...section('New findings', [
      ...fresh.slice(0, MOST_IN_FULL).flatMap((finding) => inFull(finding, title(finding))),
      ...table(
        ['Subject', 'Kind', 'Case'],
        more.map((finding) => [text(title(finding)), finding.kind, caseOf(finding)]),
      ),
      ...(unlisted > 0 ? [`And ${count(unlisted, 'more finding')}.`, ''] : []),
    ]),
    ...comparisonsInMarkdown(result),
    ...section('Subjects', matrix(result)),
    ...section(
      'Known failures',
      table(
        ['Subject', 'Kind', 'Reason', 'Case'],
        [...known.values()]
          .slice(0, 500)
          .map(([finding]) => [text(title(finding)), finding.kind, text(finding.known ?? ''), caseOf(finding)]),
      ),
    ),
    ...section('Speed', speed(result)),
    ...section('Interoperability', interoperability(result)),
    ...section('Dialects', dialects(result.subjects)),
    ...section(
      'Notes',
      list(
        result.subjects.flatMap((subject) => remarksOf(subject).map((note) => `${text(subject.name)}: ${text(note)}`)),
      ),
    ),
  ]);
}
