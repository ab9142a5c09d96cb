import { execFileSync } from 'node:child_process';
import { cachedFolder } from '../../../harness/core/user-cache.ts';

/** A checkout of one of our commits, built. It is kept for the next time. */
export function builtRevision(revision: string): Promise<string> {
  const commit = execFileSync('git', ['rev-parse', '--verify', `${revision}^{commit}`], { encoding: 'utf8' }).trim();
  return cachedFolder('revision', [commit], async (folder) => {
    execFileSync('tar', ['-x', '-C', folder], {
      input: execFileSync('git', ['archive', commit], { maxBuffer: Infinity }),
    });
    execFileSync(process.execPath, ['scripts/bootstrap.mjs'], { cwd: folder, stdio: 'inherit' });
  });
}
