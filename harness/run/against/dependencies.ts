// Gives a copy of an earlier revision the packages that are installed today.

import { existsSync, mkdirSync, readdirSync, realpathSync, statSync, symlinkSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { nearPath } from '../../core/files.ts';
import { readJson } from '../../core/json.ts';
import { at, isRecord } from '../../core/problem.ts';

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

/** `files` are those of the revision. Packages installed above the repository go beside the copy. */
export function lendPackages(root: string, copy: string, files: readonly string[]): void {
  const folders = new Set(['.', ...files.filter((file) => basename(file) === 'package.json').map(dirname)]);
  for (const folder of folders) {
    const [from, to] = [root, copy].map((top) => join(top, folder, 'node_modules'));
    if (existsSync(from) && !existsSync(to)) linkPackages(from, to, root, copy);
  }
  let above = dirname(root);
  while (!existsSync(join(above, 'node_modules')) && above !== dirname(above)) above = dirname(above);
  if (existsSync(join(above, 'node_modules')))
    symlinkSync(join(above, 'node_modules'), join(dirname(copy), 'node_modules'), 'junction');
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
  return `The dependencies have changed (${what.slice(0, 4).join(', ')}${what.length > 4 ? ', …' : ''}). Both versions ran on those that are installed, so a change inside them is not seen. A recording shows that.`;
}
