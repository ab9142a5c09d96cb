// Where the copy of an earlier revision lies that `--against` makes. The supervisor writes it down, and workers read it.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join, sep } from 'node:path';

/** The roots of one repository's trees. */
export interface Trees {
  /** The working tree. */
  today: string;
  /** The earlier revision, for this run alone. */
  copy: string;
  /** The checkout in which the revision was built, and which `copy` is a copy of. What was built may refer to it. */
  built?: string;
}

/** The copy, and the file that holds the `Trees`. */
export function earlierCopyIn(scratch: string): { copy: string; record: string } {
  const folder = join(realpathSync(scratch), 'base');
  return { copy: join(folder, 'tree'), record: join(folder, 'trees.json') };
}

/** The path from `folder`, if it lies within it. */
export function pathWithin(folder: string | undefined, path: string): string | undefined {
  return folder !== undefined && `${path}${sep}`.startsWith(`${folder}${sep}`)
    ? path.slice(folder.length + 1)
    : undefined;
}

let known: { trees?: Trees } | undefined;

/** A worker may have begun before the copy was made. */
export function forgetTrees(): void {
  known = undefined;
}

export function treesOfRun(): Trees | undefined {
  if (!known) {
    const { FRAMECHECK_SCRATCH: scratch } = process.env;
    const record = scratch && earlierCopyIn(scratch).record;
    known = record && existsSync(record) ? { trees: JSON.parse(readFileSync(record, 'utf8')) } : {};
  }
  return known.trees;
}

/** For a path of the earlier revision, the same one in the working tree. Otherwise nothing. */
export function todays(path: string): string | undefined {
  const trees = treesOfRun();
  const inner = pathWithin(trees?.copy, path) ?? pathWithin(trees?.built, path);
  return trees && inner !== undefined ? join(trees.today, inner) : undefined;
}

/** For a path in the copy, the original that was built, whose path is the same in every run. Otherwise the path itself. */
export function asBuilt(path: string): string {
  const trees = treesOfRun();
  const inner = pathWithin(trees?.copy, path);
  return trees?.built && inner !== undefined && existsSync(join(trees.built, inner)) ? join(trees.built, inner) : path;
}
