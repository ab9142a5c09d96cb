// The statements of a written test, in any language.
import { runsOf } from '../../core/bytes.ts';
import { chunksOf } from '../../core/case.ts';
import type { Demand, Wanted } from '../../core/demand.ts';
import { isRecord } from '../../core/problem.ts';
import { revive } from '../../core/snapshot.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import { readChunks } from '../../store/case-file.ts';

/** A case, what to assert of it, and where its test goes. */
export interface TestPlan extends Demand {
  stored: StoredCase;
  title: string;
  file: string;
}

/** How a language says things. Its test has a function `feed`, which gives the events of some chunks. */
export interface Language {
  /** A literal of these bytes. */
  bytes(bytes: Buffer): string;
  repeat(bytes: string, times: number): string;
  list(items: string[]): string;
  copies(item: string, times: number): string;
  concat(lists: string[]): string;
  /** A frame, from the JSON of its snapshot. */
  frame(json: string): string;
  feed(chunks: string): string;
  declare(name: string, value: string): string;
  call(expression: string): string;
  equal(actual: string, expected: string): string;
  holds(condition: string): string;
  not(condition: string): string;
  failed(events: string): string;
  size(list: string): string;
  first(list: string, count: number): string;
  drop(count: number): string;
  dropIf(item: string): string;
}

export const indent = (lines: readonly string[], by = '  '): string[] => lines.map((line) => line && by + line);
export const only = (condition: unknown, ...lines: string[]): string[] => (condition ? lines : []);

/** Bytes as the inside of a string literal in double quotes. */
export function escaped(bytes: Buffer, code = (byte: number) => `\\x${byte.toString(16).padStart(2, '0')}`): string {
  const named: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '"': '\\"', '\\': '\\\\' };
  return bytes.toString('latin1').replace(/[^ -~]|["\\]/g, (char) => named[char] ?? code(char.charCodeAt(0)));
}

export function bytesCode(bytes: Buffer, language: Language): string {
  const parts = runsOf(bytes).map(({ unit, times }) =>
    times > 1 ? language.repeat(language.bytes(unit), times) : language.bytes(unit),
  );
  return parts.join(' + ') || language.bytes(bytes);
}

/** A frame in the notation that JavaScript and Python share. Text is written as its bytes. */
export function valueCode(json: string, language: Language, scalar: (value: unknown) => string): string {
  const code = (value: unknown): string => {
    if (typeof value === 'string' || Buffer.isBuffer(value)) return bytesCode(Buffer.from(value), language);
    if (Array.isArray(value)) return `[${value.map(code).join(', ')}]`;
    if (!isRecord(value) || value instanceof Date) return scalar(value);
    return `{${Object.entries(value)
      .map(([key, item]) => `${JSON.stringify(key)}: ${code(item)}`)
      .join(', ')}}`;
  };
  return code(revive(JSON.parse(json)));
}

/** A list, with each long run of one item written once. */
export function listCode(items: readonly string[], language: Language): string {
  const parts: (string | string[])[] = [];
  for (let start = 0, end = 0; start < items.length; start = end) {
    while (items[end] === items[start]) end++;
    const last = parts.at(-1);
    if (end - start > 8) parts.push(language.copies(items[start], end - start));
    else if (Array.isArray(last)) last.push(...items.slice(start, end));
    else parts.push(items.slice(start, end));
  }
  const lists = parts.map((part) => (Array.isArray(part) ? language.list(part) : part));
  return lists.length > 1 ? language.concat(lists) : (lists[0] ?? language.list([]));
}

export const chunksCode = (chunks: readonly Buffer[], language: Language): string =>
  listCode(
    chunks.map((chunk) => bytesCode(chunk, language)),
    language,
  );

function comparison(wanted: readonly Wanted[], open: boolean, language: Language): string[] {
  const code = ({ frame }: Wanted): string => (frame === undefined ? 'ERROR' : language.frame(frame));
  const next = wanted.findIndex(({ optional }) => optional);
  const required = next < 0 ? wanted : wanted.slice(0, next);
  const list = listCode(required.map(code), language);
  if (next < 0) return [language.equal(open ? language.first('events', required.length) : 'events', list)];
  return [
    ...only(next, language.equal(language.first('events', next), list), language.drop(next)),
    language.dropIf(code(wanted[next])),
    ...comparison(wanted.slice(next + 1), open, language),
  ];
}

/** Feeds the case, and asserts what is about its events. `beside` is to run just before the case does. */
export function testBody({ stored, assertion, chunks }: TestPlan, language: Language, beside: string[] = []): string[] {
  const read = readChunks(stored);
  const { declare, feed, equal, holds, failed, first } = language;
  const whole = (input: Buffer): string => feed(chunksCode([input], language));
  const fed = feed(chunksCode(chunksOf(read).slice(0, chunks), language));
  const start = [
    ...only(assertion.type === 'uncut', declare('uncut', whole(read.input))),
    ...(stored.earlier ?? []).map((hex) => language.call(whole(Buffer.from(hex, 'hex')))),
    ...beside,
    assertion.type === 'ends' ? language.call(fed) : declare('events', fed),
  ];
  switch (assertion.type) {
    case 'events':
      return [...start, ...comparison(assertion.events, assertion.open, language)];
    case 'uncut': {
      const { onlyError, upTo } = assertion;
      const part = (events: string): string => (onlyError ? failed(events) : upTo ? first(events, upTo) : events);
      return [...start, equal(part('events'), part('uncut'))];
    }
    case 'prompt':
      return [...start, holds(`${language.size('events')} >= ${assertion.count}`)];
    case 'rejects':
      return [...start, holds(failed('events'))];
    case 'accepts':
      return [...start, holds(language.not(failed('events')))];
    default:
      return start;
  }
}

/** Whether the test looks at errors themselves, and not only at where they come. */
export function keepsErrors({ assertion }: TestPlan): boolean {
  if (assertion.type === 'events') return assertion.events.every(({ frame }) => frame !== undefined);
  return assertion.type === 'survives' || assertion.type === 'releases';
}
