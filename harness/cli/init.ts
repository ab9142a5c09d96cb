import { lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Command } from 'commander';
import { onDisk } from '../core/files.ts';
import { PACKAGE_ROOT } from '../core/package.ts';
import { at } from '../core/problem.ts';
import { plain } from '../report/plain-text.ts';
import { LAUNCHER } from '../report/publish.ts';
import { CONFIG_FILES, DEFAULT_OUT } from '../run/settings.ts';

/** A template, and the file names under which the project may already have it. A new file gets the first. */
const FILES: readonly [template: string, names: readonly string[]][] = [
  ['subjects/lines.ts', ['subjects/lines.ts']],
  // A new .ts config would be read in place of one with another ending.
  ['framecheck.config.ts', CONFIG_FILES],
  ['workflow.yml', ['.github/workflows/framecheck.yml', '.github/workflows/framecheck.yaml']],
];

function create(template: string, paths: readonly string[]): string {
  const taken = paths.find((path) => lstatSync(path, { throwIfNoEntry: false }));
  if (taken) return `Kept  ${taken}, which is already there`;
  mkdirSync(dirname(resolve(paths[0])), { recursive: true });
  writeFileSync(paths[0], readFileSync(join(PACKAGE_ROOT, 'templates', template)), { flag: 'wx' });
  return `Wrote ${paths[0]}`;
}

export const init: Command = new Command('init')
  .description('write a subject, a config and a CI workflow to start from; overwrites nothing')
  .argument('[folder]', 'the project', '.')
  .addHelpText('after', '\nExample:\n  framecheck init && framecheck run')
  .action((folder: string) => {
    for (const [template, names] of FILES) {
      const paths = names.map((name) => join(folder, name));
      console.log(plain(at(paths[0], () => onDisk('written', () => create(template, paths)))));
    }
    console.log(`\nNext: ${LAUNCHER}framecheck run\nIts output goes to ${DEFAULT_OUT}, which belongs in .gitignore.`);
  });
