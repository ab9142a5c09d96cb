import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { cacheRoot } from './cache-root.ts';

/** A folder that the workers of one run share. */
const { FRAMECHECK_SCRATCH: scratch } = process.env;

/** The name of that folder is in the path of each file of an earlier revision, and must not tie a result to one run. */
const RUN = basename(scratch ?? '\0');
const ANY_RUN = '\ue002'.repeat(RUN.length);

/** The bundler puts a digest of the code that compiles and instruments here. */
const BUILD = process.env.FRAMECHECK_BUILD_DIGEST;
const KEPT_MS = 7 * 24 * 3600_000;

export const digestOf = (...parts: string[]): string => createHash('sha256').update(parts.join('\0')).digest('hex');

/** Other workers see all of the file or none of it. */
export function writeShared(file: string, text: string): void {
  const temporary = `${file}.${process.pid}.${threadId}`;
  writeFileSync(temporary, text);
  renameSync(temporary, file);
}

function cachedIn<T>(folder: string | undefined, key: string[], work: () => T): T {
  if (!folder) return work();
  const file = join(folder, digestOf(...key.map((part) => part.replaceAll(RUN, ANY_RUN))));
  try {
    return JSON.parse(readFileSync(file, 'utf8').replaceAll(ANY_RUN, RUN));
  } catch {
    // Not there yet.
  }
  const result = work();
  try {
    mkdirSync(folder, { recursive: true });
    writeShared(file, JSON.stringify(result).replaceAll(RUN, ANY_RUN));
    if (file.endsWith('00')) prune(folder);
  } catch {
    // A full disk costs only time.
  }
  return result;
}

function prune(folder: string): void {
  for (const name of readdirSync(folder))
    if (Date.now() - statSync(join(folder, name)).mtimeMs > KEPT_MS) rmSync(join(folder, name), { force: true });
}

/** The result of `work`, which must be plain data. Of the workers of a run, only the first to ask for `key` does it. */
export function cachedForRun<T>(key: string[], work: () => T): T {
  return cachedIn(scratch, key, work);
}

/** The same, but kept from run to run. So `key` must hold all that the result depends on, besides our own code. */
export function cachedByContent<T>(key: string[], work: () => T): T {
  if (!BUILD || !scratch) return cachedForRun(key, work);
  return cachedIn(join(cacheRoot(), 'compiled'), [BUILD, process.version, ...key], work);
}
