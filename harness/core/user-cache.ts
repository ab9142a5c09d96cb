// Folders that are made once, and kept in the user's cache from run to run.

import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cacheRoot } from './cache-root.ts';
import { digestOf } from './work-cache.ts';

const DAY_MS = 24 * 3600_000;
/** Of the folders of one name, this many are kept for two weeks after their last use, and the rest for a day. */
const MOST_KEPT = 8;

function cacheFolder(): string {
  const { FRAMECHECK_SCRATCH: scratch } = process.env;
  const folder = join(cacheRoot(), 'built');
  try {
    mkdirSync(folder, { recursive: true });
    return realpathSync(folder);
  } catch {
    // Without a home that can be written to, it is built again for each run.
    return realpathSync(scratch ?? mkdtempSync(join(tmpdir(), 'framecheck-')));
  }
}

function prune(cache: string, name: string): void {
  const entries = readdirSync(cache)
    .filter((each) => each.startsWith(`${name}-`))
    .map((each) => join(cache, each))
    .map((path) => ({ path, used: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.used - a.used);
  // Each is there twice: as a folder, and as the link to it.
  for (const [index, { path, used }] of entries.entries())
    if (Date.now() - used > (index < 2 * MOST_KEPT ? 14 : 1) * DAY_MS) rmSync(path, { recursive: true, force: true });
}

/**
 * The folder for `key`, which `fill` makes if it is not there. It never moves, since a build may note its own path. A
 * link to it is made last, so other processes see all of it or none of it.
 */
export async function cachedFolder(
  name: string,
  key: readonly string[],
  fill: (folder: string) => Promise<void>,
): Promise<string> {
  const cache = cacheFolder();
  const link = join(cache, `${name}-${digestOf(...key).slice(0, 20)}`);
  if (!existsSync(link)) {
    prune(cache, name);
    const draft = mkdtempSync(`${link}.`);
    try {
      await fill(draft);
      symlinkSync(draft, link, 'junction');
    } catch (error) {
      rmSync(draft, { recursive: true, force: true });
      // Another process may have been quicker.
      if (!existsSync(link)) throw error;
    }
  }
  utimesSync(link, new Date(), new Date());
  return realpathSync(link);
}
