// Reads a revision of the user's repository. Nothing here writes to the working tree or to its index.

import type { SpawnSyncReturns } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { LineRange } from '../../core/explanation.ts';
import { nearPath } from '../../core/files.ts';
import { Problem } from '../../core/problem.ts';
import { runNow } from '../../executors/child.ts';

const SOURCE_FILES = ['js', 'jsx', 'mjs', 'cjs', 'ts', 'tsx', 'mts', 'cts', 'java', 'py'].map(
  (ending) => `*.${ending}`,
);

/** Git sets these for its hooks. They would lead a command in any other folder back to the user's repository. */
export const NO_REPOSITORY: Record<string, undefined> = {
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
};

/** A file that differs from the revision's. */
export interface Change {
  path: string;
  /** Its path in the revision, unless it is new. */
  before?: string;
}

export class Revision {
  readonly root: string;
  readonly commit: string;
  /** By their paths, each at the commit that the revision has. Those that are not checked out today are left out. */
  readonly submodules: Map<string, Revision> = new Map();
  /** The paths of the revision's files, those of its submodules included. */
  readonly files: string[] = [];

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
    if (!found.status) {
      this.#readTree();
      return;
    }
    if (this.#git('rev-parse', '--is-shallow-repository').trim() === 'true')
      throw new Problem(
        `the revision "${name}" is not in this shallow clone. Fetch it with "git fetch --unshallow", or give actions/checkout "fetch-depth: 0".`,
      );
    throw new Problem(
      `unknown revision "${name}". Name a commit, a tag or a branch that has been fetched, such as git:HEAD or git:origin/main.`,
    );
  }

  #readTree(): void {
    for (const entry of this.#list('ls-tree', '-r', '-z', this.commit)) {
      const path = entry.slice(entry.indexOf('\t') + 1);
      const [, type, commit] = entry.split(/\s/, 3);
      const folder = join(this.root, path);
      if (type !== 'commit') this.files.push(path);
      else if (existsSync(join(folder, '.git'))) {
        if (run(folder, ['cat-file', '-e', commit]).status)
          throw new Problem(
            `the submodule ${nearPath(folder)} lacks the commit ${commit}. Fetch it there: git fetch origin ${commit}`,
          );
        const submodule = new Revision(folder, commit);
        this.submodules.set(path, submodule);
        for (const file of submodule.files) this.files.push(`${path}/${file}`);
      }
    }
  }

  /** Writes the files of the revision into `folder`. A submodule that has not changed is linked, with all that was built in it. */
  exportTo(folder: string): void {
    this.#writeFiles(folder);
    for (const [path, submodule] of this.submodules) {
      if (submodule.changes().length) submodule.exportTo(join(folder, path));
      else {
        rmSync(join(folder, path), { recursive: true, force: true });
        symlinkSync(submodule.root, join(folder, path), 'junction');
      }
    }
  }

  /** As `exportTo`, for a build: nothing is linked, and git works in it, on objects that it borrows. */
  checkOut(folder: string): void {
    this.#writeFiles(folder);
    const own = (name: string): string => resolve(this.root, this.#git('rev-parse', '--git-path', name).trim());
    const there = (...args: string[]): string => this.#checked(run(folder, args));
    there('init', '--quiet', '--template=', ...(this.commit.length > 40 ? ['--object-format=sha256'] : []));
    writeFileSync(join(folder, '.git/objects/info/alternates'), `${own('objects')}\n`);
    if (existsSync(own('shallow'))) copyFileSync(own('shallow'), join(folder, '.git/shallow'));
    writeFileSync(join(folder, '.git/packed-refs'), run(this.root, ['show-ref', '--tags']).stdout);
    writeFileSync(join(folder, '.git/HEAD'), `${this.commit}\n`);
    there('read-tree', 'HEAD');
    for (const [path, submodule] of this.submodules) submodule.checkOut(join(folder, path));
  }

  #writeFiles(folder: string): void {
    const env = { GIT_INDEX_FILE: `${folder}.framecheck-index`, GIT_LFS_SKIP_SMUDGE: '1' };
    mkdirSync(folder, { recursive: true });
    this.#checked(run(this.root, ['read-tree', this.commit], env));
    this.#checked(run(this.root, ['checkout-index', '--all', `--prefix=${folder}/`], env));
    rmSync(env.GIT_INDEX_FILE);
  }

  /** The files of the working tree that git tracks, or would. */
  filesToday(): string[] {
    return this.#everywhere('ls-files', '-z', '--cached', '--others', '--exclude-standard');
  }

  /** The tracked files that are as the last commit has them. Their times are those of a checkout, and say nothing. */
  committedFiles(): Set<string> {
    const edited = new Set(this.#everywhere('diff', '--name-only', '-z', '--no-renames', 'HEAD', '--'));
    return new Set(this.#everywhere('ls-files', '-z').filter((path) => !edited.has(path)));
  }

  /** What has been edited, moved, added or removed since the revision, in submodules too. */
  changes(): Change[] {
    const changes: Change[] = this.#list('ls-files', '-z', '--others', '--exclude-standard').map((path) => ({ path }));
    const words = this.#list(
      'diff',
      '--name-status',
      '-z',
      '--find-renames',
      '--ignore-submodules=all',
      this.commit,
      '--',
    );
    for (let index = 0; index < words.length; ) {
      const [status, before] = [words[index++][0], words[index++]];
      changes.push(status === 'A' ? { path: before } : { path: status === 'R' ? words[index++] : before, before });
    }
    for (const [folder, submodule] of this.submodules)
      for (const { path, before } of submodule.changes())
        changes.push({ path: `${folder}/${path}`, before: before && `${folder}/${before}` });
    return changes;
  }

  /** The paths that a command lists, here and in the submodules. */
  #everywhere(...args: string[]): string[] {
    const inner = [...this.submodules].flatMap(([folder, each]) =>
      each.#everywhere(...args).map((path) => `${folder}/${path}`),
    );
    return [...this.#list(...args), ...inner];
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
    return [...ranges, ...[...this.submodules.values()].flatMap((submodule) => submodule.changedLines())];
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
  return runNow({
    command: ['git', ...settings, ...args],
    cwd,
    env: { ...NO_REPOSITORY, GIT_OPTIONAL_LOCKS: '0', ...env },
  });
}
