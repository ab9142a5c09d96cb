// A subject's file as one piece of JavaScript that needs only the packages which it tests.

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type * as Esbuild from 'esbuild';
import { nearestFile } from '../../core/files.ts';

export interface SubjectSource {
  /** Defines `subjects`, the file's default export. */
  code: string;
  /** What to give `npm install`. */
  packages: string[];
}

/** A subject that is longer has the decoder itself in it, and is no example to paste. */
const MOST_LINES = 250;

/** Of framecheck, a subject may use what only adds types. */
const WITHOUT_FRAMECHECK = /^import \{[^}]*\} from "framecheck";\n/gm;

const sources = new Map<string, SubjectSource | undefined>();

/** The installed packages among the strings of the code, each with its exact version. */
function packagesIn(code: string, file: string): string[] {
  const folders = createRequire(file).resolve.paths('any') ?? [];
  const names = new Set(
    Array.from(code.matchAll(/"((?:@[\w.-]+\/)?[a-z][\w.-]*)(?:\/[\w./-]+)?"/g), ([, name]) => name),
  );
  const read = (manifest: string | undefined): Record<string, object | undefined> =>
    manifest && existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')) : {};
  const { dependencies, devDependencies } = read(nearestFile('package.json', dirname(file)));
  const listed = { ...dependencies, ...devDependencies };
  return [...names]
    .filter((name) => name in listed || code.includes(`from "${name}`))
    .flatMap((alias) => {
      const { name, version } = read(folders.map((folder) => join(folder, alias, 'package.json')).find(existsSync));
      return name ? `${String(name) === alias ? '' : `${alias}@npm:`}${name}@${version}` : [];
    });
}

/** A module joined with the files that it imports. Packages stay imports. */
export function withOwnImports(entry: Pick<Esbuild.BuildOptions, 'stdin' | 'entryPoints'>): string {
  const { buildSync }: typeof Esbuild = createRequire(import.meta.url)('esbuild');
  const { outputFiles } = buildSync({
    ...entry,
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    external: ['framecheck'],
    charset: 'utf8',
    logLevel: 'silent',
  });
  return outputFiles[0].text;
}

function bundled(file: string): SubjectSource | undefined {
  const contents = `export { default as subjects } from ${JSON.stringify(file)}`;
  const text = withOwnImports({ stdin: { contents, resolveDir: dirname(file) } });
  const [ending, name] = /^export \{\s*(\S+)(?: as subjects)?\s*\};\n/m.exec(text) ?? [];
  const imported = (text.match(WITHOUT_FRAMECHECK) ?? []).flatMap((line) => line.match(/\w+(?=\s*[,}])/g) ?? []);
  if (!ending || imported.some((each) => !/^define(Subject|Format|Config)\d*$/.test(each))) return undefined;
  const code = text
    .replace(WITHOUT_FRAMECHECK, '')
    .replace(/\bdefine(Subject|Format|Config)\d*\(/g, '(')
    .replace(/^\/\/ .*\n/gm, '')
    .replace(ending, '')
    .replace(new RegExp(`^var ${name.replaceAll('$', '\\$')} =`, 'm'), 'var subjects =');
  const usable =
    code.split('\n').length <= MOST_LINES && !code.includes('"framecheck') && code.includes('var subjects =');
  return usable ? { code: code.trim(), packages: packagesIn(code, file) } : undefined;
}

/** Nothing if the file is not there, as when a saved result is drawn elsewhere, or if it cannot stand alone. */
export function subjectSourceOf(path: string): SubjectSource | undefined {
  const file = resolve(path);
  if (!sources.has(file)) {
    try {
      sources.set(file, /\.[cm]?[jt]sx?$/.test(file) ? bundled(file) : undefined);
    } catch {
      sources.set(file, undefined);
    }
  }
  return sources.get(file);
}
