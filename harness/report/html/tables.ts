import { grouped } from '../../core/figures.ts';
import { groupBy } from '../../core/group.ts';
import type { Finding, Pairing, Result, Status, SubjectResult } from '../../core/result.ts';
import { type Markup, markup } from '../markup.ts';
import { showOptions } from '../terminal-finding.ts';
import { changesInWords, driftInWords, remarksOf, STATUS_MEANINGS, titleOf } from '../wording.ts';
import { anchorOf } from './findings.ts';
import { type Section, statusMark, table, wrapping } from './parts.ts';

function byFormat(subjects: readonly SubjectResult[]): [string, SubjectResult[]][] {
  return [...groupBy(subjects, ({ format }) => format)];
}

function subjectRow(subject: SubjectResult, checks: readonly string[], findings: readonly Finding[]): Markup {
  const cell = (check: string): Markup => {
    const { status = 'not-run', cases = 0, unsupported = 0 } = subject.checks[check] ?? {};
    const finding =
      (status === 'failed' || status === 'known') && (findings.find((each) => each.check === check) ?? findings[0]);
    const tip = `${grouped(cases)} cases${unsupported ? `, ${unsupported} unsupported` : ''}`;
    return markup`<td title="${tip}">${finding ? markup`<a href="#${anchorOf(finding)}">${statusMark(status)}</a>` : statusMark(status)}</td>`;
  };
  const about = [subject.description, showOptions(subject.options)].filter(Boolean).join(' ');
  return markup`<tr data-subject="${subject.name}" data-format="${subject.format}" data-status="${subject.status}">
    <th scope="row" title="${about}">${wrapping(titleOf(subject))}${remarksOf(subject).map((note) => markup`<small>${note}</small>`)}</th>
    ${checks.map(cell)}
    <td class="number">${grouped(subject.cases)}</td>
    <td class="number">${findings.length > 0 && markup`<a href="#${anchorOf(findings[0])}">${findings.length}</a>`}</td>
  </tr>`;
}

export function matrixSection({ subjects, checks, findings }: Result): Section {
  const bySubject = groupBy(findings, ({ subject }) => subject);
  const legend = Object.entries(STATUS_MEANINGS).map(
    ([status, meaning]) => markup`<span>${statusMark(status as Status)}: ${meaning}</span>`,
  );
  return {
    id: 'subjects',
    title: 'Subjects',
    lead: markup`<span class="legend">${legend}</span>`,
    blocks: byFormat(subjects).map(([format, group]) => {
      const rows = group.map((subject) => subjectRow(subject, checks, bySubject.get(subject.name) ?? []));
      const headings = [markup`<b>${format === 'unknown' ? 'not run' : format}</b>`, ...checks, 'cases', 'findings'];
      return markup`<div class="matrix" data-group>${table(`Subjects of ${format}`, headings, rows)}</div>`;
    }),
  };
}

function dialectTable(format: string, group: readonly SubjectResult[]): Markup {
  const names = [...new Set(group.flatMap(({ traits }) => Object.keys(traits)))];
  const usual = names.map((name) => {
    const tally = groupBy(
      group.flatMap(({ traits }) => traits[name]?.value ?? []),
      String,
    );
    return [...tally].sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
  });
  const rows = group.map(
    (subject) =>
      markup`<tr data-subject="${subject.name}"><th scope="row">${wrapping(titleOf(subject))}</th>${names.map(
        (name, index) => {
          const { value, source } = subject.traits[name] ?? {};
          return markup`<td title="${source}">${value === usual[index] ? value : markup`<b>${value}</b>`}</td>`;
        },
      )}</tr>`,
  );
  const headings = [markup`<b>${format}</b>`, ...names];
  return markup`<div data-group>${table(`Dialects of ${format}`, headings, rows)}</div>`;
}

export function dialectSection({ subjects }: Result): Section {
  return {
    id: 'dialects',
    title: 'Dialects',
    lead: 'Legitimate differences, and no faults. A value in bold is not the commonest for its format.',
    blocks: byFormat(subjects.filter(({ traits }) => Object.keys(traits).length)).map(([format, group]) =>
      dialectTable(format, group),
    ),
  };
}

function pairingCell(pairing: Pairing | undefined): Markup {
  const { status = 'not-run', blame } = pairing ?? {};
  return markup`<td>${statusMark(status, blame && `${blame}'s fault`)}</td>`;
}

export function interopSection({ interop }: Result): Section {
  return {
    id: 'interoperability',
    title: 'Interoperability',
    lead: "Each encoder's output (rows), read by each decoder (columns). A pair with no options in common is n/a.",
    blocks: [...groupBy(interop, ({ format }) => format)].map(([format, pairs]) => {
      const decoders = [...new Set(pairs.map(({ decoder }) => decoder))];
      const rows = [...groupBy(pairs, ({ encoder }) => encoder)].map(([encoder, own]) => {
        const cells = new Map(own.map((pair) => [pair.decoder, pair]));
        return markup`<tr data-subject="${encoder}"><th scope="row">${wrapping(encoder)}</th>${decoders.map((decoder) => pairingCell(cells.get(decoder)))}</tr>`;
      });
      return markup`<div class="pairs" data-group>${table(`Encoders and decoders of ${format}`, [markup`<b>${format}</b>`, ...decoders.map(wrapping)], rows)}</div>`;
    }),
  };
}

export function driftSection({ drift }: Result): Section {
  return {
    id: 'baseline',
    title: 'Departures from the baseline',
    blocks: drift.map((each) => markup`<p>${statusMark('failed')} ${driftInWords(each)}</p>`),
  };
}

export function changeSection({ comparison }: Result): Section {
  const rows = changesInWords(comparison?.changes ?? []).map(({ change, cells: [type, subject, detail] }) => {
    const linked =
      change.type === 'newly-failing' && markup`<a href="#${anchorOf({ id: change.finding })}">${detail}</a>`;
    return markup`<tr><td><b>${type}</b></td><td>${subject}</td><td class="prose">${linked || detail}</td></tr>`;
  });
  return {
    id: 'changes',
    title: 'Changes',
    lead: comparison && [`Since the run of ${comparison.since}.`, ...comparison.caveats].join(' '),
    blocks: comparison
      ? [rows.length ? table('Changes', ['change', 'subject', 'detail'], rows) : markup`<p>Nothing has changed.</p>`]
      : [],
  };
}
