import { join } from 'node:path';
import { readBytes } from '../core/bytes.ts';
import { isFolder } from '../core/files.ts';
import { at, Problem } from '../core/problem.ts';
import type { Finding, Result } from '../core/result.ts';
import type { StoredCase } from '../core/stored-case.ts';
import { readChunks } from './case-file.ts';
import { checkVersion, readJson } from './json-file.ts';
import { resultSchema } from './result-schema.ts';
import { parse } from './schema.ts';

export const RESULT_FILE = 'result.json';
/** The cases of one result may expand to this many bytes and chunks. */
const MAX_EXPANDED = 512 * 2 ** 20;

/** Expands all of a finding's bytes, which checks them, and returns their size. */
function expandedSize(finding: StoredCase & Pick<Finding, 'expected' | 'actual'>): number {
  const { input, ends } = readChunks(finding);
  const frames = (['expected', 'actual'] as const).flatMap((side) =>
    finding[side].map((event, index) =>
      'frame' in event ? at(`${side}[${index}]`, () => readBytes(event.frame).length) : 0,
    ),
  );
  const twin = at('twin', () => readBytes(finding.twin ?? []).length);
  return frames.reduce((sum, size) => sum + size, input.length + 16 * ends.length + twin);
}

export function parseResult(json: unknown): Result {
  checkVersion(json, 1);
  const result = parse(resultSchema, json);
  const names = new Set(result.subjects.map(({ name }) => name));
  if (names.size < result.subjects.length) throw new Problem('subjects: a name is listed twice');
  let expanded = 0;
  const expand = (each: Parameters<typeof expandedSize>[0]): void => {
    expanded += expandedSize(each);
    if (expanded > MAX_EXPANDED) throw new Problem(`the file expands past the limit of ${MAX_EXPANDED / 2 ** 20} MiB`);
  };
  for (const [index, finding] of result.findings.entries()) {
    at(`findings[${index}]`, () => {
      if (!names.has(finding.subject)) throw new Problem(`subject: "${finding.subject}" is not among the subjects`);
      expand(finding);
    });
  }
  for (const [index, each] of result.disagreements?.entries() ?? [])
    at(`disagreements[${index}]`, () =>
      expand({ ...each, expected: [], actual: each.groups.flatMap(({ events }) => events) }),
    );
  return result;
}

/** A result's file, given that or its folder. */
export function resultFileAt(path: string): string {
  return isFolder(path) ? join(path, RESULT_FILE) : path;
}

export function readResult(path: string): Result {
  const file = resultFileAt(path);
  return at(file, () => parseResult(readJson(file)));
}
