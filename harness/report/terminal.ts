import picocolors from 'picocolors';
import type { Colors } from 'picocolors/types.js';
import { grouped } from '../core/figures.ts';
import { groupBy } from '../core/group.ts';
import type { Finding, Result, Status, SubjectResult } from '../core/result.ts';
import { showComparisons } from './disagreements/terminal.ts';
import { fitted, lengthShown } from './fit.ts';
import { plain } from './plain-text.ts';
import { asText, chunksIn, showChunks } from './show-bytes.ts';
import { showFinding } from './terminal-finding.ts';
import { type Cell, table } from './terminal-table.ts';
import {
  basisInWords,
  changesInWords,
  driftInWords,
  gapInWords,
  mishapOf,
  notesOf,
  STATUS_WORDS,
  summaryOf,
} from './wording.ts';

export function colorsFor(stream: NodeJS.WriteStream, env: NodeJS.ProcessEnv = process.env): Colors {
  const forced = env.FORCE_COLOR !== undefined && env.FORCE_COLOR !== '0';
  return picocolors.createColors(!env.NO_COLOR && (forced || (stream.isTTY === true && env.TERM !== 'dumb')));
}

function statusCell(status: Status, paint: Colors): Cell {
  const colors = {
    passed: paint.green,
    failed: paint.red,
    known: paint.yellow,
    unsupported: paint.dim,
    'not-run': paint.dim,
  };
  return [STATUS_WORDS[status], colors[status]];
}

function smallest(findings: readonly Finding[]): string {
  const [first] = findings;
  if (!first) return '';
  const text = first.code ? plain(first.code.at(-1) ?? '') : showChunks(chunksIn(first), asText);
  return `${first.kind} ${text.length > 36 ? `${text.slice(0, 35)}…` : text}${findings.length > 1 ? ` +${findings.length - 1}` : ''}`;
}

/** Where the table is too wide, it loses the findings, then the counts, and then all but one status for each subject. */
function comparison(result: Result, paint: Colors, width: number): string {
  const findings = groupBy(result.findings, ({ subject }) => subject);
  const row = (subject: SubjectResult): Cell[] => [
    `  ${plain(subject.name)}`,
    ...result.checks.map((check) => statusCell(subject.checks[check]?.status ?? 'not-run', paint)),
    grouped(subject.cases).padStart(9),
    smallest(findings.get(subject.name) ?? []),
  ];
  const heading = (format: string): Cell[] => [
    [plain(format), paint.bold],
    ...[...result.checks.map(plain), '    cases', 'findings'].map((title): Cell => [title, paint.dim]),
  ];
  const formats = [...groupBy(result.subjects, ({ format }) => format)];
  const rows = formats.flatMap(([format, subjects]) => [heading(format), ...subjects.map(row)]);
  const fitting = [0, 1, 2]
    .map((dropped) => table(rows.map((cells) => cells.slice(0, cells.length - dropped))))
    .find((text) => text.split('\n').every((line) => lengthShown(line) <= width));
  const brief = (subject: SubjectResult): Cell[] => [
    `  ${plain(subject.name)}`,
    statusCell(subject.status, paint),
    result.checks
      .filter((check) => subject.checks[check]?.status === subject.status && subject.status !== 'passed')
      .map(plain)
      .join(' '),
  ];
  return (
    fitting ?? table(formats.flatMap(([format, subjects]) => [heading(format).slice(0, 1), ...subjects.map(brief)]))
  );
}

/** Each subject's dialect. With many subjects of a format, only where it departs from the commonest. */
function dialects(subjects: readonly SubjectResult[], paint: Colors): string {
  const rows = [...groupBy(subjects, ({ format }) => format)].flatMap(([format, group]): Cell[][] => {
    const said = (subject: SubjectResult): string[] =>
      Object.entries(subject.traits).map(([name, { value }]) => plain(`${name}=${value}`));
    const tally = [...groupBy(group.flatMap(said), (pair) => pair)]
      .sort(([, a], [, b]) => b.length - a.length)
      .map(([pair]) => pair);
    const usual =
      group.length > 3 ? [...groupBy(tally, (pair) => pair.split('=')[0]).values()].map(([pair]) => pair) : [];
    const own = group.map((subject) => [
      `  ${plain(subject.name)}`,
      said(subject)
        .filter((pair) => !usual.includes(pair))
        .join(' '),
    ]);
    return [[[`  most of ${plain(format)}`, paint.dim] as Cell, usual.join(' ')], ...own].filter(([, text]) => text);
  });
  return rows.length ? `${paint.bold('Dialects')}\n${table(rows)}` : '';
}

/** For each format with several pairs, how many of them work, and each that does not. */
function interoperability({ interop }: Result, paint: Colors): string {
  const rows = [...groupBy(interop, ({ format }) => format)].flatMap(([format, pairs]): Cell[][] => {
    const tried = pairs.filter(({ status }) => status !== 'unsupported');
    const failed = tried.filter(({ status }) => status === 'failed');
    if (tried.length < 2) return [];
    return [
      [`  ${plain(format)}`, `${tried.length - failed.length} of ${tried.length} encoder-decoder pairs work`],
      ...failed
        .slice(0, 5)
        .map(({ encoder, decoder, blame }): Cell[] => ['', plain(`${encoder} → ${decoder}: the ${blame} is at fault`)]),
    ];
  });
  return rows.length ? `${paint.bold('Interoperability')}\n${table(rows)}` : '';
}

/** Frames are judged under `vectors` and messages under `properties`, so only a run of both shows that it has neither. */
function hasOnlySamples({ oracles, checks }: SubjectResult): boolean {
  return oracles?.join() === 'uncut' && checks.vectors?.status === 'unsupported' && checks.properties?.cases > 0;
}

/** What each verdict rests on. With few subjects there is room for what no case entered. */
function basis({ subjects }: Result, paint: Colors): string {
  const shown = subjects.filter((subject) => basisInWords(subject));
  if (shown.length > 3)
    return table(shown.map((subject) => [`  ${plain(subject.name)}`, [basisInWords(subject), paint.dim]]));
  return shown
    .flatMap((subject) => [
      `${plain(subject.name)}: ${basisInWords(subject)}`,
      ...(subject.reach?.gaps ?? []).map((gap) => paint.dim(`  no case entered ${plain(gapInWords(gap))}`)),
      ...(hasOnlySamples(subject)
        ? [paint.dim('  To check that the frames are right too, add "frames" to a sample, "messages", or a "format".')]
        : []),
    ])
    .join('\n');
}

export function showComparison({ comparison: compared }: Result, paint: Colors): string {
  if (!compared) return '';
  const rows = changesInWords(compared.changes).map(({ cells: [type, ...rest] }) => [`  ${type}`, ...rest.map(plain)]);
  return [
    paint.bold(`Since ${plain(compared.since)}`),
    table(rows) || '  nothing has changed',
    ...compared.caveats.map((caveat) => paint.dim(`  ${plain(caveat)}`)),
  ].join('\n');
}

export interface Layout {
  width?: number;
  /** A dialect that departs from the baseline is shown in any case. */
  dialects?: boolean;
}

export function terminalReport(result: Result, paint: Colors, launcher: string, layout: Layout = {}): string {
  const { width = Number.POSITIVE_INFINITY } = layout;
  const verdicts = {
    pass: paint.green('PASS'),
    fail: paint.red('FAIL'),
    error: paint.red('ERROR'),
    incomplete: paint.yellow('INCOMPLETE'),
  };
  const drift = result.drift.map((each) => `${paint.red('✗')} ${plain(driftInWords(each))}`);
  const accepting = result.compared ? 'compare --accept' : 'baseline';
  const text = [
    ...result.findings
      .filter(({ known }) => known === undefined)
      .map((finding) => showFinding(finding, paint, launcher, width)),
    ...showComparisons(result, paint, launcher),
    drift.length ? [...drift, `  If this is meant, run: ${launcher}framecheck ${accepting}`].join('\n') : '',
    layout.dialects ? dialects(result.subjects, paint) : '',
    interoperability(result, paint),
    result.compared ? '' : comparison(result, paint, width),
    basis(result, paint),
    result.subjects
      .flatMap((subject) => notesOf(subject).map((note) => `note: ${plain(subject.name)}: ${plain(note)}`))
      .join('\n'),
    showComparison(result, paint),
    result.verdict === 'incomplete' && plain(mishapOf(result) ?? ''),
    `${paint.bold(verdicts[result.verdict])}  ${summaryOf(result)}`,
  ]
    .filter(Boolean)
    .join('\n\n');
  return `${fitted(text, width)}\n`;
}
