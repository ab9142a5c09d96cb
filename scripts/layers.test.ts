// biome.json has an override for each folder of harness/, which names the layers that it must not import.

import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

const LAYERS = [
  'core',
  'samples',
  'formats',
  'coverage',
  'subjects',
  'executors',
  'oracles',
  'sources',
  'engine',
  'store',
  'run',
  'report',
  'embed',
  'cli',
];
const CONFIG = ['biome.json', 'scripts/no-inline-import-type.grit'];
const BIOME = createRequire(import.meta.url).resolve('@biomejs/biome/bin/biome');

interface Report {
  diagnostics: { category: string; location: { path: string } }[];
}

/** Lints files, given by their paths in harness/, under a copy of our config. `refused` have a restricted import. */
function lint(files: Record<string, string>): { status: number | null; refused: string[] } {
  const root = mkdtempSync(join(tmpdir(), 'framecheck-layers-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const path of CONFIG) cpSync(new URL(`../${path}`, import.meta.url), join(root, path));
  for (const [path, source] of Object.entries(files)) {
    const file = join(root, 'harness', path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, source);
  }
  const args = ['lint', '--vcs-enabled=false', '--reporter=json', '--max-diagnostics=none', 'harness'];
  const { status, stdout } = spawnSync(process.execPath, [BIOME, ...args], { cwd: root, encoding: 'utf8' });
  const { diagnostics }: Report = JSON.parse(stdout);
  const refused = diagnostics
    .filter(({ category }) => category === 'lint/style/noRestrictedImports' || category === 'plugin')
    .map(({ location }) => location.path.replaceAll('\\', '/').replace(/^harness\//, ''));
  return { status, refused: refused.sort() };
}

function expectRefused(files: Record<string, string>): void {
  expect(lint(files)).toEqual({ status: 1, refused: Object.keys(files).sort() });
}

function expectAllowed(files: Record<string, string>): void {
  expect(lint(files)).toEqual({ status: 0, refused: [] });
}

const importOf = (specifier: string): string => `import { a } from '${specifier}';\nexport const b = a;\n`;

/** For each of the layers `targets`, two files of `folder` that import it, at different depths. */
function importsFrom(folder: string, targets: readonly string[]): [path: string, source: string][] {
  return targets.flatMap((target) => [
    [`${folder}/${target}.ts`, importOf(`../${target}/a.ts`)],
    [`${folder}/x/y/${target}.ts`, importOf(`../../../${target}/z/a.ts`)],
  ]);
}

test('every folder of the harness is a layer', () => {
  const entries = readdirSync(new URL('../harness', import.meta.url), { withFileTypes: true });
  const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  expect(folders.sort()).toEqual(LAYERS.toSorted());
});

test('a layer may import itself and every layer before it', () => {
  expectAllowed(Object.fromEntries(LAYERS.flatMap((layer, index) => importsFrom(layer, LAYERS.slice(0, index + 1)))));
});

test('a layer may import no layer after it', () => {
  expectRefused(Object.fromEntries(LAYERS.flatMap((layer, index) => importsFrom(layer, LAYERS.slice(index + 1)))));
});

test('every form of import counts', () => {
  expectRefused({
    'core/type.ts': "import type { A } from '../run/a.ts';\nexport type B = A;\n",
    'core/effect.ts': "import '../run/a.ts';\n",
    'core/named.ts': "export { a } from '../run/a.ts';\n",
    'core/named-type.ts': "export type { A } from '../run/a.ts';\n",
    'core/all.ts': "export * from '../run/a.ts';\n",
    'core/dynamic.ts': "export const a = await import('../run/a.ts');\n",
    'core/inline-type.ts': "export type B = import('../run/a.ts').A;\n",
    'core/roundabout.ts': importOf('../../harness/run/a.ts'),
  });
});

test("no layer may import the package's entry points", () => {
  const files = LAYERS.flatMap((layer) => [
    [`${layer}/index-file.ts`, importOf('../index.ts')],
    [`${layer}/x/index-file.ts`, importOf('../../index.ts')],
    [`${layer}/package.ts`, importOf('framecheck')],
    [`${layer}/subpath.ts`, importOf('framecheck/vitest')],
  ]);
  expectRefused(Object.fromEntries(files));
});

test('a folder that is not listed may import no layer', () => {
  expectRefused(Object.fromEntries(importsFrom('unlisted', LAYERS)));
});

test('tests, fixtures and the entry point may import any layer', () => {
  expectAllowed({
    'core/a.test.ts': importOf('../cli/a.ts'),
    'core/fixtures/a.ts': importOf('framecheck'),
    'index.ts': importOf('./embed/a.ts'),
  });
});

/** The files that lie on a circle of imports, or lead into one. */
function tangled(imports: Map<string, string[]>): string[] {
  const left = new Map(imports);
  for (let before = -1; before !== left.size; ) {
    before = left.size;
    for (const [file, targets] of left) if (!targets.some((target) => left.has(target))) left.delete(file);
  }
  return [...left.keys()];
}

test('no files of the harness import each other in a circle, even for types', () => {
  const root = fileURLToPath(new URL('../harness', import.meta.url));
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts') && !/\.test\.|fixtures/.test(name))
    .map((name) => join(root, name));
  const importsOf = (file: string): string[] =>
    [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, path]) =>
      join(dirname(file), path),
    );
  expect(tangled(new Map(files.map((file) => [file, importsOf(file)])))).toEqual([]);
  expect(tangled(new Map(Object.entries({ a: ['b'], b: ['a', 'c'], c: [] })))).toEqual(['a', 'b']);
});
