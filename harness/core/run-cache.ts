import { createHash } from 'node:crypto';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';

/** A folder that the workers of one run share. */
const { FRAMECHECK_SCRATCH: scratch } = process.env;

export const digestOf = (...parts: string[]): string => createHash('sha256').update(parts.join('\0')).digest('hex');

/** Other workers see all of the file or none of it. */
export function writeShared(file: string, value: unknown): void {
  const temporary = `${file}.${process.pid}.${threadId}`;
  writeFileSync(temporary, JSON.stringify(value));
  renameSync(temporary, file);
}

/** The result of `work`, which must be plain data. Of the workers of a run, only the first to ask for `key` does it. */
export function cached<T>(key: string[], work: () => T): T {
  if (!scratch) return work();
  const file = join(scratch, digestOf(...key));
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    // Not there yet.
  }
  const result = work();
  try {
    writeShared(file, result);
  } catch {
    // A full disk costs only time.
  }
  return result;
}
