// Makes the copy of an earlier revision that a run compares with, built by the project's own command if there is one.
import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { earlierCopyIn, pathWithin, type Trees } from '../../core/earlier-copy.ts';
import { nearPath } from '../../core/files.ts';
import { Problem } from '../../core/problem.ts';
import { cachedFolder } from '../../core/user-cache.ts';
import { filesUnder } from '../../executors/jvm/sources.ts';
import { portable } from '../../store/finding-file.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import { type Build, runBuild } from '../settings/build.ts';
import { copyTree } from './copy-tree.ts';
import { copyPackages, installedManifests, lendPackages } from './dependencies.ts';
import { NO_REPOSITORY, type Revision } from './git.ts';

export interface Checkout extends Trees {
  /** The files that the base's build wrote, by their paths in the repository. */
  written: string[];
}

/** What a JVM build made of today's sources. With it, the earlier version would be today's under another name. */
const BUILT = /\.class$|(^|\/)(target|build\/(classes|libs|resources|framecheck))\/.*(?<!\.([cm]?[jt]sx?|py))$/;

/** Copies those of today's files that `tree` lacks. */
function addFiles(root: string, tree: string, paths: readonly string[]): void {
  for (const path of paths) {
    const [from, to] = [join(root, path), join(tree, path)];
    if (!lstatSync(from, { throwIfNoEntry: false })?.isFile() || existsSync(to)) continue;
    mkdirSync(dirname(to), { recursive: true });
    copyFileSync(from, to);
  }
}

/** The new files that the command cannot do without: a script that it names, or the folder of an adapter. */
function namedBy(command: string, folder: string, added: readonly string[], old: readonly string[]): string[] {
  const isNew = (path: string): boolean => path !== '' && !old.some((file) => `${file}/`.startsWith(`${path}/`));
  const places = command
    .split(/[\s"'=;&|()]+/)
    .map((word) => portable(join(folder, word)).replace(/\/$/, ''))
    .filter((path) => path !== '.' && isNew(path))
    .map((path) => (/\/(Cargo\.toml|go\.mod|pom\.xml)$/.test(path) && isNew(dirname(path)) ? dirname(path) : path));
  // What it names may also be where it writes.
  const written = /\.(class|jar|map|exe)$|(^|\/)(dist|out|target|build|bin)\/[^/]*(?<!\.sh)$/;
  return added.filter((file) => !written.test(file) && places.some((path) => `${file}/`.startsWith(`${path}/`)));
}

const timesIn = (tree: string): Map<string, number | undefined> =>
  new Map(filesUnder(tree, /./).map((file) => [file, statSync(file, { throwIfNoEntry: false })?.mtimeMs]));

/** The revision after its build, which runs only if the user's cache does not hold its result. */
async function builtOnce(
  revision: Revision,
  build: Build,
  added: readonly string[],
  pool: WorkerPool,
): Promise<string> {
  const { root, commit, files } = revision;
  const inner = pathWithin(root, realpathSync(resolve(build.folder)));
  if (inner === undefined)
    throw new Problem(`build: it runs in ${nearPath(build.folder) || 'this folder'}, which is not in the repository`);
  const needed = namedBy(build.command, inner, added, files);
  const read = [...needed.map((path) => join(root, path)), ...installedManifests(root, files)];
  const key = [
    root,
    commit,
    inner,
    build.command,
    process.env.JAVA_HOME ?? '',
    ...revision.submodules.keys(),
    ...needed,
  ];
  return cachedFolder('base', [...key, ...read.map((file) => readFileSync(file, 'latin1'))], async (folder) => {
    const tree = join(folder, 'tree');
    revision.checkOut(tree);
    addFiles(root, tree, needed);
    copyPackages(root, tree, files);
    mkdirSync(join(tree, inner), { recursive: true });
    const before = timesIn(tree);
    // A shared folder of output would get the base's programs in place of today's.
    await runBuild({ ...build, folder: join(tree, inner) }, pool, { ...NO_REPOSITORY, CARGO_TARGET_DIR: undefined });
    const written = [...timesIn(tree)].flatMap(([file, time]) =>
      before.get(file) === time ? [] : portable(relative(tree, file)),
    );
    writeFileSync(join(folder, 'written.json'), JSON.stringify(written));
  });
}

/**
 * A subject that is new may well be about code that is not. So if one of `subjectFiles` is new, it is put over the
 * earlier files with all else that is new. The kept build is never run in, or added to.
 */
export async function makeCheckout(
  revision: Revision,
  subjectFiles: readonly string[],
  build: Build | undefined,
  pool: WorkerPool,
): Promise<Checkout> {
  const { root, files } = revision;
  const { copy, record } = earlierCopyIn(pool.scratch);
  const old = new Set(files);
  const added = revision
    .filesToday()
    .filter((path) => !old.has(path) && !path.split('/').includes('node_modules') && !BUILT.test(path))
    .filter((path) => lstatSync(join(root, path), { throwIfNoEntry: false })?.isFile());
  const kept = build && (await builtOnce(revision, build, added, pool));
  const built = kept && join(kept, 'tree');
  if (built) copyTree(built, copy, '', (name) => name === '.git' || name === 'node_modules');
  else revision.exportTo(copy);
  const fresh = subjectFiles.filter((path) => !old.has(path));
  if (fresh.length) addFiles(root, copy, [...added, ...fresh]);
  for (const lender of built ? [built, root] : [root])
    lendPackages(lender, copy, fresh.length ? [...files, ...added] : files);
  const trees: Trees = { today: root, copy, built };
  writeFileSync(record, JSON.stringify(trees));
  return { ...trees, written: kept ? JSON.parse(readFileSync(join(kept, 'written.json'), 'utf8')) : [] };
}
