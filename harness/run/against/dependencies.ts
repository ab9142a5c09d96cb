// Gives a copy of an earlier revision the packages that are installed today.

import { existsSync, mkdirSync, readdirSync, realpathSync, statSync, symlinkSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { nearPath } from '../../core/files.ts';
import { readJson } from '../../core/json.ts';
import { at, isRecord } from '../../core/problem.ts';
import { copyTree } from './copy-tree.ts';

const LOCK_FILE =
  /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?|pom\.xml|requirements\.txt|poetry\.lock|uv\.lock)$/;

/** Links each installed package. One that is a link into the repository, as in a workspace, gets its earlier copy. */
function linkPackages(from: string, to: string, root: string, copy: string): void {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from).filter((each) => existsSync(join(from, each)))) {
    const real = realpathSync(join(from, name));
    const inside = relative(root, real);
    const ours =
      !inside.startsWith('..') && !inside.split(sep).includes('node_modules') && existsSync(join(copy, inside));
    if (name.startsWith('@')) linkPackages(real, join(to, name), root, copy);
    else if (statSync(real).isDirectory()) symlinkSync(ours ? join(copy, inside) : real, join(to, name), 'junction');
  }
}

/** Those `node_modules` of the repository that lie beside a package.json among `files`. */
function packageFolders(root: string, files: readonly string[]): string[] {
  return files
    .filter((file) => basename(file) === 'package.json' && !file.split('/').includes('node_modules'))
    .map((file) => join(dirname(file), 'node_modules'))
    .filter((folder) => existsSync(join(root, folder)));
}

/** Packages that are installed above the repository go beside the copy. */
function lendFromAbove(root: string, copy: string): void {
  let above = dirname(root);
  while (!existsSync(join(above, 'node_modules')) && above !== dirname(above)) above = dirname(above);
  const [from, to] = [above, dirname(copy)].map((folder) => join(folder, 'node_modules'));
  if (existsSync(from) && !existsSync(to)) symlinkSync(from, to, 'junction');
}

/** For a copy that only reads them. `files` are those of the revision. */
export function lendPackages(root: string, copy: string, files: readonly string[]): void {
  for (const folder of packageFolders(root, ['package.json', ...files]))
    if (!existsSync(join(copy, folder))) linkPackages(join(root, folder), join(copy, folder), root, copy);
  lendFromAbove(root, copy);
}

/** For a copy that is built. A build may write among its packages, so it gets its own. */
export function copyPackages(root: string, copy: string, files: readonly string[]): void {
  const folders = packageFolders(root, files).filter((folder) => !existsSync(join(copy, folder)));
  // The outermost come first, since the links of the others may lead into them.
  for (const folder of folders.sort((a, b) => a.length - b.length))
    copyTree(root, copy, folder, (name) => name === '.cache');
  lendFromAbove(root, copy);
}

/** The package.json of each package that `copyPackages` would copy. They change when other packages are installed. */
export function installedManifests(root: string, files: readonly string[]): string[] {
  const within = (folder: string): string[] =>
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.name.startsWith('@') && entry.isDirectory()) return within(path);
      const manifest = join(path, 'package.json');
      return existsSync(manifest) && realpathSync(path).split(sep).includes('node_modules') ? manifest : [];
    });
  return packageFolders(root, files)
    .flatMap((folder) => within(join(root, folder)))
    .sort();
}

function rangesIn(manifest: string): Record<string, unknown> {
  const json = existsSync(manifest) ? at(nearPath(manifest), () => readJson(manifest)) : undefined;
  return isRecord(json) ? Object.assign({}, json.devDependencies, json.optionalDependencies, json.dependencies) : {};
}

/** Says that the revision wanted other packages than it gets, if it did. */
export function changedDependencies(root: string, copy: string, changedFiles: readonly string[]): string | undefined {
  const changes = changedFiles
    .filter((file) => basename(file) === 'package.json')
    .flatMap((file) => {
      const [before, now] = [copy, root].map((top) => rangesIn(join(top, file)));
      return Object.keys(before).flatMap((name) =>
        before[name] === now[name] ? [] : `${name} ${before[name]} → ${now[name] ?? 'removed'}`,
      );
    });
  const what = changes.length
    ? changes
    : changedFiles.filter((file) => LOCK_FILE.test(file) && existsSync(join(copy, file)));
  if (!what.length) return undefined;
  return `The dependencies have changed (${what.slice(0, 4).join(', ')}${what.length > 4 ? ', …' : ''}). Unless a build fetches its own, both versions ran on those that are installed, so a change inside them is not seen. A recording shows that.`;
}
