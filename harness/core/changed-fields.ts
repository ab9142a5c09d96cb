import { isRecord } from './problem.ts';
import type { Structured } from './snapshot.ts';
import { visibleKey } from './snapshot.ts';

/** A place at which two values differ. `path` is like `headers.date` or `items[2]`, and empty for the whole value. */
export interface FieldChange {
  path: string;
  before: unknown;
  after: unknown;
}

function* walk(before: unknown, after: unknown, path: string): Iterable<FieldChange> {
  if (JSON.stringify(before) === JSON.stringify(after)) return;
  const isPlain = (value: unknown): value is Record<string, unknown> =>
    isRecord(value) && !Object.keys(value).some((key) => /^\$[a-z]/.test(key));
  if (Array.isArray(before) && Array.isArray(after) && before.length === after.length) {
    for (const [index, item] of before.entries()) yield* walk(item, after[index], `${path}[${index}]`);
  } else if (isPlain(before) && isPlain(after)) {
    for (const key of new Set([...Object.keys(before), ...Object.keys(after)]))
      yield* walk(before[key], after[key], `${path}${path && '.'}${visibleKey(key)}`);
  } else yield { path, before, after };
}

export function changedFields(before: Structured, after: Structured): Iterable<FieldChange> {
  return walk(JSON.parse(before.$json), JSON.parse(after.$json), '');
}
