import picocolors from 'picocolors';
import type { Colors } from 'picocolors/types.js';
import { fromHex } from '../core/bytes.ts';
import { count } from '../core/difference.ts';
import type { Finding } from '../core/result.ts';
import { showValue } from '../core/show-value.ts';
import type { ShownEvent } from '../core/shown-event.ts';
import { fromJson } from '../core/snapshot.ts';
import type { Audit } from '../core/stored-case.ts';
import { readChunks } from '../store/case-file.ts';
import { plain } from './plain-text.ts';
import { asHex, asText, chunksIn, showChunks, showPair } from './show-bytes.ts';

const LABEL_WIDTH = 10;

const AUDIT_WORDS: Record<Audit, string | undefined> = {
  end: undefined,
  abort: 'the input is then given up, not ended',
  reuse: 'each chunk is overwritten once the subject has taken it',
  extend: 'each chunk is added to one buffer, which is given again',
  'round-trip': 'its frames are encoded, and decoded again',
  growth: 'inputs like this one are run at doubling sizes',
  recovery: undefined,
  soak: 'the last chunk comes again and again',
};

export function showOptions(options: Finding['options']): string {
  return plain(
    Object.entries(options)
      .map(([name, value]) => `${name}=${JSON.stringify(value)}`)
      .join(' '),
  );
}

/** What the fault needs besides its chunks. */
export function conditionsOf(finding: Finding): string[] {
  const conditions = [
    finding.view && 'each chunk is a view into a larger buffer',
    finding.twin && `a second instance is fed in turn: ${showChunks(finding.twin.map(fromHex), asText)}`,
    finding.earlier && `another instance is given this first: ${showChunks(finding.earlier.map(fromHex), asHex)}`,
    finding.consumer &&
      `the consumer ${finding.consumer.does === 'pause' ? 'pauses' : 'throws'} at frame ${finding.consumer.at + 1}, and goes on later`,
    finding.again && `the last chunk comes ${count(finding.again, 'more time')}`,
    finding.audit && AUDIT_WORDS[finding.audit],
    finding.reencoded && 'its frames are given to the encoder, whose output is compared',
    finding.flush && `it is flushed after every ${finding.flush > 1 ? `${finding.flush} messages` : 'message'}`,
    finding.repeat && `the case is run up to ${finding.repeat} times in one process`,
    !finding.reproducible && 'seen during the run, but not again when the case ran alone',
  ];
  return conditions.filter((condition) => typeof condition === 'string');
}

/** Whether a row is shown as right. Any two errors agree. */
function eventsAgree(expected: ShownEvent | undefined, actual: ShownEvent | undefined): boolean {
  if (expected && 'unspecified' in expected) return true;
  if (!expected || !actual) return expected === actual;
  const [left, right] = showPair(expected, actual);
  return ('error' in expected && 'error' in actual) || left === right;
}

/** Expected beside actual. Where the fault is not in the events, there are no rows. */
export function rowsOf(finding: Finding, chunks: number): { expected: string; actual: string; agree: boolean }[] {
  const killed =
    !finding.actual.some((event) => 'frame' in event) && ['crash', 'hang', 'memory'].includes(finding.kind);
  if (killed || finding.code || !['reuse', 'extend', undefined].includes(finding.audit) || finding.stacks) return [];
  const timed = finding.kind === 'late-frame';
  const { expected, actual } = finding;
  const ends = timed ? readChunks(finding).ends : [];
  return Array.from({ length: Math.max(1, expected.length, actual.length) }, (_, index) => {
    const blank = index === 0 ? '(nothing)' : '';
    const [left = blank, right = blank] = showPair(expected[index], actual[index], timed ? chunks : undefined);
    const [step, event]: (ShownEvent | undefined)[] = [expected[index], actual[index]];
    const due = step && 'due' in step ? ends.findIndex((end) => end >= (step.due ?? Number.POSITIVE_INFINITY)) : -1;
    const isLate = due >= 0 && event !== undefined && 'after' in event && (event.after ?? 0) > due;
    return {
      expected: due < 0 ? left : `${left} due after chunk ${due + 1}`,
      actual: right,
      agree: !isLate && eventsAgree(step, event),
    };
  });
}

export function validityInWords({ valid }: Finding): string | undefined {
  return valid === undefined ? undefined : valid ? 'valid' : 'not valid';
}

/** Each place of `at` with its source. Only the likeliest has the lines around it. */
export function placesOf({ at = [], snippets = [] }: Finding): { place: string; source: string[] }[] {
  return at.map(({ file, line }, index) => {
    const { firstLine = line, lines = [] } = snippets[index] ?? {};
    const rows = lines
      .map((text, offset) => ({ number: firstLine + offset, text: text.replaceAll('\t', '  ').trimEnd() }))
      .filter(({ number, text }) => text && (index === 0 || number === line));
    const indent = Math.min(...rows.map(({ text }) => text.search(/\S/)));
    const width = String(line + 1).length;
    return {
      place: plain(`${file}:${line}`),
      source: rows.map(
        ({ number, text }) =>
          `${number === line ? '>' : ' '} ${String(number).padStart(width)} | ${plain(text.slice(indent))}`,
      ),
    };
  });
}

/** Whether the same input passes in one chunk, where that is a question. */
export function wholeInWords(
  { role, audit, kind, view, twin, earlier, consumer, again, weigh, uncut, wholePasses }: Finding,
  chunks: number,
): string | undefined {
  if (role !== 'decode' || audit === 'soak' || audit === 'growth' || kind === 'over-budget') return undefined;
  if (again || weigh) return undefined;
  if (consumer) return wholePasses ? 'passes in one chunk, for a consumer that keeps up' : undefined;
  if (earlier) return wholePasses ? 'passes without the earlier input' : undefined;
  if (uncut) return 'gives another result in one chunk. Either may be the wrong one';
  return wholePasses
    ? 'passes in one chunk'
    : chunks <= 1 && !view && !twin
      ? 'fails in one chunk'
      : 'fails in one chunk too';
}

/** What the two columns of events are called. */
export function sidesOf({ kind, uncut }: Finding): [expected: string, actual: string] {
  if (uncut) return ['uncut', 'cut'];
  return kind === 'changed' ? ['before', 'after'] : ['expected', 'actual'];
}

/** The two columns, or where they do not fit in `room`, each row's sides one under the other. */
function comparison(finding: Finding, chunks: number, paint: Colors, room: number): string[] {
  const rows = rowsOf(finding, chunks);
  if (!rows.length) return [];
  const width = Math.max(16, ...rows.map(({ expected }) => expected.length)) + 3;
  const shown = rows.map(({ expected, actual, agree }) => {
    const row = `${expected.padEnd(width)}${actual}`.trimEnd();
    return agree ? `  ${row}` : paint.red(`> ${row}`);
  });
  const [left, right] = sidesOf(finding);
  if (rows.some(({ actual }) => LABEL_WIDTH + 2 + width + actual.length > room))
    return rows
      .filter(({ agree }) => !agree)
      .flatMap(({ expected, actual }) => [
        [left, expected],
        [right, actual],
      ])
      .map(([side, text]) => `  ${paint.dim(side.padEnd(LABEL_WIDTH))}${text || '(nothing)'}`);
  return [paint.dim(`  ${left.padEnd(width)}${right}`), ...shown].map((row) => `${' '.repeat(LABEL_WIDTH)}${row}`);
}

/** A finding in full. `launcher` is what the user typed before the command's name. */
export function showFinding(finding: Finding, paint: Colors, launcher = '', width = Number.POSITIVE_INFINITY): string {
  const chunks = chunksIn(finding);
  const line = (label: string, text: string | false | undefined): string[] =>
    text ? [`  ${paint.dim(label.padEnd(LABEL_WIDTH))}${text}`] : [];
  const stack = (label: string, calls: readonly string[] = []): string[] =>
    calls.slice(0, 3).flatMap((call, index) => line(index ? '' : label, plain(call)));
  return [
    `${paint.red(paint.bold('✗'))} ${paint.bold(plain(finding.subject))}  ${paint.red(finding.kind)}  ${plain(finding.summary)}`,
    ...line('options', showOptions(finding.options)),
    ...(finding.messages ?? [])
      .slice(0, 8)
      .flatMap(({ value }, index) => line(index ? '' : 'encoded', plain(showValue(fromJson(value)).slice(0, 200)))),
    ...(finding.code?.flatMap((statement, index) => line(index ? '' : 'script', plain(statement))) ??
      line(finding.role === 'encode' ? 'messages' : 'chunks', showChunks(chunks, asHex))),
    ...line('as text', chunks.length > 0 && showChunks(chunks, asText)),
    ...conditionsOf(finding).flatMap((condition) => line('when', condition)),
    ...comparison(finding, chunks.length, paint, width),
    ...line('whole', wholeInWords(finding, chunks.length)),
    ...line('input', validityInWords(finding)),
    ...placesOf(finding).flatMap(({ place, source }, index) => [
      ...line(index ? 'or at' : 'at', place),
      ...source.flatMap((row) => line('', row.startsWith('>') ? row : paint.dim(row))),
    ]),
    ...stack('allocated', finding.stacks?.allocated),
    ...stack('last use', finding.stacks?.lastAccess),
    ...stack('misused', finding.stacks?.misused),
    ...line('vector', finding.vector && plain(finding.vector)),
    ...line('hint', finding.hint && plain(finding.hint)),
    ...line('replay', finding.replay && launcher + plain(finding.replay)),
  ].join('\n');
}

const NO_COLORS = picocolors.createColors(false);

/** A finding as the terminal shows it, for a medium without colour. */
export function findingAsText(finding: Finding): string {
  return showFinding(finding, NO_COLORS);
}
