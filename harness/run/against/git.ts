// Reads a revision of the user's repository. Nothing here writes to the working tree or to its index.

import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { mkdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { LineRange } from '../../core/explanation.ts';
import { nearPath } from '../../core/files.ts';
import { Problem } from '../../core/problem.ts';

const SOURCE_FILES = ['js', 'jsx', 'mjs', 'cjs', 'ts', 'tsx', 'mts', 'cts', 'java', 'py'].map(
  (ending) => `*.${ending}`,
);

export class Revision {
  readonly root: string;
  readonly commit: string;

  /** `folder` lies somewhere in the repository. */
  constructor(folder: string, name: string) {
    const top = run(folder, ['rev-parse', '--show-toplevel']);
    if (top.error) throw new Problem(`git could not be started: ${top.error.message}`);
    if (top.status)
      throw new Problem(
        `${nearPath(folder) || 'this folder'} is not in a git repository that git can read: ${top.stderr.trim()}`,
      );
    this.root = realpathSync(top.stdout.trim());
    const found = run(this.root, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`]);
    this.commit = found.stdout.trim();
    if (!found.status) return;
    if (this.#git('rev-parse', '--is-shallow-repository').trim() === 'true')
      throw new Problem(
        `the revision "${name}" is not in this shallow clone. Fetch it with "git fetch --unshallow", or give actions/checkout "fetch-depth: 0".`,
      );
    throw new Problem(
      `unknown revision "${name}". Name a commit, a tag or a branch that has been fetched, such as git:HEAD or git:origin/main.`,
    );
  }

  /** Writes the files of the revision into `folder`, and returns their paths. Submodules are linked as they are now. */
  exportTo(folder: string): string[] {
    const env = { GIT_INDEX_FILE: `${folder}.index`, GIT_LFS_SKIP_SMUDGE: '1' };
    mkdirSync(folder, { recursive: true });
    for (const args of [
      ['read-tree', this.commit],
      ['checkout-index', '--all', `--prefix=${folder}/`],
    ])
      this.#checked(run(this.root, args, env));
    return this.#list('ls-tree', '-r', '-z', this.commit).map((entry) => {
      const path = entry.slice(entry.indexOf('\t') + 1);
      if (entry.startsWith('160000')) {
        rmSync(join(folder, path), { recursive: true, force: true });
        symlinkSync(join(this.root, path), join(folder, path), 'junction');
      }
      return path;
    });
  }

  /** The files of the working tree that git tracks, or would. */
  filesToday(): string[] {
    return this.#list('ls-files', '-z', '--cached', '--others', '--exclude-standard');
  }

  changedFiles(): string[] {
    return this.#list('diff', '--name-only', '-z', '--no-renames', this.commit, '--');
  }

  /** The lines of today's source that differ. Where lines were only removed, those on both sides stand for them. */
  changedLines(): LineRange[] {
    const diff = this.#git(
      'diff',
      '--unified=0',
      '--no-color',
      '--no-ext-diff',
      '--no-textconv',
      '--no-renames',
      '--ignore-space-at-eol',
      '--src-prefix=a/',
      '--dst-prefix=b/',
      this.commit,
      '--',
      ...SOURCE_FILES,
    );
    const ranges: LineRange[] = [];
    let file: string | undefined;
    for (const [, path, start, size = '1'] of diff.matchAll(
      /^--- .*\n\+\+\+ (.*?)\t?$|^@@ \S+ \+(\d+)(?:,(\d+))? @@/gm,
    )) {
      if (path !== undefined) file = path.startsWith('b/') ? nearPath(join(this.root, path.slice(2))) : undefined;
      else if (file)
        ranges.push({ file, line: Number(start), endLine: Number(start) + (size === '0' ? 1 : Number(size) - 1) });
    }
    return ranges;
  }

  #list(...args: string[]): string[] {
    return this.#git(...args)
      .split('\0')
      .filter(Boolean);
  }

  #git(...args: string[]): string {
    return this.#checked(run(this.root, args));
  }

  #checked({ status, stdout, stderr, error }: SpawnSyncReturns<string>): string {
    if (status !== 0) throw new Problem(`git failed: ${error?.message ?? stderr.trim()}`);
    return stdout;
  }
}

function run(cwd: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): SpawnSyncReturns<string> {
  const settings = ['core.quotepath=off', 'diff.autoRefreshIndex=false', 'core.splitIndex=false'].flatMap((setting) => [
    '-c',
    setting,
  ]);
  return spawnSync('git', [...settings, ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, GIT_OPTIONAL_LOCKS: '0', ...env },
  });
}
