import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where all that is kept between runs goes. */
export function cacheRoot(): string {
  const { FRAMECHECK_CACHE: chosen, XDG_CACHE_HOME: caches = join(homedir(), '.cache') } = process.env;
  return chosen || join(caches, 'framecheck');
}
