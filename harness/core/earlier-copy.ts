// The copy of an earlier revision that `--against` makes. It holds only what git tracks, so nothing that was built or installed.

import { readFileSync, realpathSync } from 'node:fs';
import { join, relative, sep } from 'node:path';

/** The copy, and the file that holds the path of the repository that it was made from. */
export function earlierCopyIn(scratch: string): { copy: string; origin: string } {
  const folder = join(realpathSync(scratch), 'base');
  return { copy: join(folder, 'tree'), origin: join(folder, 'origin') };
}

let paths: ReturnType<typeof earlierCopyIn> | undefined;

/** For a path in the copy, the same one in the working tree. Otherwise nothing. */
export function todays(path: string): string | undefined {
  const { FRAMECHECK_SCRATCH: scratch } = process.env;
  if (!scratch) return undefined;
  paths ??= earlierCopyIn(scratch);
  if (!`${path}${sep}`.startsWith(`${paths.copy}${sep}`)) return undefined;
  return join(readFileSync(paths.origin, 'utf8'), relative(paths.copy, path));
}
