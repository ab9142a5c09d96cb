// Checks the parts of what a process writes. By hand and not by schema: there is a transcript for each of 100,000 cases.

import { at, isRecord, Problem, wanted } from '../../core/problem.ts';

export type Message = Record<string, unknown>;

export function listAt(message: Message, field: string, length?: number): unknown[] {
  const list = message[field];
  return at(field, () => {
    if (!Array.isArray(list)) throw wanted('a list', list);
    if (length !== undefined && list.length !== length) throw new Problem(`expected ${length}, got ${list.length}`);
    return list;
  });
}

export function recordOf(value: unknown): Message {
  if (!isRecord(value)) throw wanted('an object', value);
  return value;
}

export function countOf(value: unknown, what: string): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 0) throw wanted(what, value);
  return value;
}

export function textOf(value: unknown, what: string): string {
  if (typeof value !== 'string') throw wanted(what, value);
  return value;
}
