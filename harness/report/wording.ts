// What every report says alike. The text is raw: each reporter makes it safe for its own medium.

import { count } from '../core/difference.ts';
import { grouped } from '../core/figures.ts';
import { sum } from '../core/group.ts';
import type { Gap } from '../core/reach.ts';
import type { Change, Drift, Finding, OracleName, Result, Status, SubjectResult } from '../core/result.ts';
import { showNumber } from '../run/bench/budget-text.ts';
import { unfinishedCores } from '../run/verdict.ts';

export const STATUS_WORDS: Readonly<Record<Status, string>> = {
  passed: 'pass',
  failed: 'FAIL',
  known: 'known',
  unsupported: 'n/a',
  'not-run': 'not run',
};

export const STATUS_SIGNS: Readonly<Record<Status, string>> = {
  passed: '✓',
  failed: '✗',
  known: '◆',
  unsupported: '–',
  'not-run': '○',
};

export const STATUS_MEANINGS: Readonly<Record<Status, string>> = {
  passed: 'no case failed',
  failed: 'a new finding',
  known: 'fails only as the baseline says',
  unsupported: 'no case suits the subject',
  'not-run': 'see the notes',
};

export function isNew({ known }: Pick<Finding, 'known'>): boolean {
  return known === undefined;
}

/** A subject's name, with its version unless the name has it. */
export function titleOf({ name, version }: Pick<SubjectResult, 'name' | 'version'>): string {
  return version === undefined || name.includes(version) ? name : `${name} ${version}`;
}

export function driftInWords(drift: Drift): string {
  if (drift.type === 'agreed')
    return `${drift.subject}: a baseline entry is stale, as they no longer disagree in that way: "${drift.reason}"`;
  if (drift.type === 'stale' && drift.gone)
    return `${drift.subject}: a baseline entry is stale, as no subject has this name now. If it was renamed, rename it in the baseline too: ${drift.kind}, "${drift.reason}"`;
  return drift.type === 'trait'
    ? `${drift.subject}: the trait ${drift.trait} was ${drift.was} in the baseline, and is ${drift.now} now`
    : `${drift.subject}: a baseline entry is stale, as its case no longer fails that way: ${drift.kind}, "${drift.reason}"`;
}

export function summaryOf(result: Result): string {
  const seen = [...result.findings, ...(result.disagreements ?? [])];
  const fresh = seen.filter(isNew).length;
  const known = seen.length - fresh;
  const noun = result.compared && !result.findings.length ? 'disagreement' : 'finding';
  const checks = result.subjects.flatMap((subject) => Object.values(subject.checks));
  const [ran, planned] = [sum(checks, ({ cases }) => cases), sum(checks, (check) => check.planned ?? check.cases)];
  const unsupported = sum(result.subjects, ({ checks }) => checks.vectors?.unsupported ?? 0);
  return [
    count(fresh, known ? `new ${noun}` : noun),
    known && `${known} known`,
    result.drift.length && `${count(result.drift.length, 'departure')} from the baseline`,
    count(result.subjects.length, 'subject'),
    count(
      sum(result.subjects, ({ cases }) => cases),
      'case',
    ),
    ran < planned && `${Math.floor((100 * ran) / planned)}% of the planned cases ran`,
    unsupported && `${count(unsupported, 'vector')} unsupported`,
    `seed ${result.seed}`,
    result.shard && `shard ${result.shard.index}/${result.shard.count}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Why the result is no verdict on the subjects, if it is not. */
export function mishapOf({ error, complete, verdict, subjects }: Result): string | undefined {
  if (error !== undefined) return `The run could not be made: ${error}`;
  if (!complete) return 'The run was interrupted, so this result is incomplete.';
  const subject = subjects.find((each) => unfinishedCores(each).length);
  if (verdict !== 'incomplete' || !subject) return undefined;
  return `Too little of "${subject.name}" was tested for a pass: the first cases of ${unfinishedCores(subject).join(', ')} did not finish. Raise --time-limit, or --timeout for a subject that is slow on one case.`;
}

export function provenanceOf({ framecheck, startedAt, seed, machine }: Result): string {
  const { node, platform, cores, cpu } = machine;
  return `framecheck ${framecheck}, ${startedAt}, seed ${seed}. Node.js ${node} on ${platform}, ${count(cores, 'core')} of ${cpu}.`;
}

const CHANGE_WORDS: Readonly<Record<Change['type'], string>> = {
  'newly-failing': 'newly failing',
  fixed: 'fixed',
  dialect: 'dialect changed',
  slower: 'slower',
  faster: 'faster',
  added: 'new subject',
  removed: 'no longer run',
};

function detailOf(change: Change): string {
  if ('summary' in change) return `${change.kind}: ${change.summary}`;
  if ('trait' in change) return `${change.trait} was ${change.was}, and is ${change.now}`;
  return 'workload' in change
    ? `${change.workload}: ${showNumber(change.was)} MB/s before, ${showNumber(change.now)} now`
    : '';
}

/** The changes with the gravest first, each as its type, subject and detail. */
export function changesInWords(changes: readonly Change[]): { change: Change; cells: [string, string, string] }[] {
  const order = Object.keys(CHANGE_WORDS);
  return changes
    .toSorted((a, b) => order.indexOf(a.type) - order.indexOf(b.type))
    .map((change) => ({ change, cells: [CHANGE_WORDS[change.type], change.subject, detailOf(change)] }));
}

/** What a reader should know of a subject's result: its own notes, and each check that the time limit cut short. */
export function notesOf({ notes, checks }: SubjectResult): string[] {
  const cut = Object.entries(checks).flatMap(([check, { cases, planned }]) =>
    planned ? [`${check} ran ${grouped(cases)} of ${count(planned, 'planned case')}`] : [],
  );
  return cut.length ? [...notes, `The time limit cut it short: ${cut.join(', ')}. Raise it with --time-limit.`] : notes;
}

const ORACLE_WORDS: Readonly<Record<OracleName, string>> = {
  model: "its format's model",
  vectors: 'golden vectors',
  frames: 'the frames of its samples',
  messages: 'round trips of its messages',
  against: 'the other version',
  recording: 'its recording',
  'round-trip': 'round trips of its own frames',
  uncut: 'its own result in one chunk',
};

/** What a subject's verdict rests on: its oracles, and how much of its code ran. */
export function basisInWords({ oracles = [], reach }: SubjectResult): string {
  return [
    oracles.length && `judged by ${oracles.map((name) => ORACLE_WORDS[name]).join(', ')}`,
    reach &&
      `reached ${reach.reached} of ${reach.total} branches (${Math.floor((100 * reach.reached) / reach.total)}%)`,
  ]
    .filter(Boolean)
    .join('; ');
}

/** The basis and the notes of a subject, for a report with room for both. */
export function remarksOf(subject: SubjectResult): string[] {
  const gaps = subject.reach?.gaps?.map(gapInWords).join(', ');
  return [
    [basisInWords(subject), gaps && `no case entered ${gaps}`].filter(Boolean).join('; '),
    ...notesOf(subject),
  ].filter(Boolean);
}

export function gapInWords({ file, line, endLine, fn }: Gap): string {
  return `${file}:${line}${endLine > line ? `-${endLine}` : ''}${fn ? ` (${fn})` : ''}`;
}
