// Builds dist. Each process starts from a bundle, because loading hundreds of files took a third of a short run.
//   (no flag)   for work on the project: also each module by itself, with a source map, for tests to import
//   --coverage  only those modules, so that each source file is counted as one script
//   --package   what users install: the bundle, the reference library and the declarations
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';

const forPackage = process.argv.includes('--package');
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const BUNDLE = resolve('dist/harness/bundle');
const COMMAND = resolve('harness/cli/main.ts');
/** Joined with our code, being a hundred files of which we use a part. Its licence goes beside the bundle. */
const INCLUDED = 'zod';
/** How a module names another that it starts as a process or a thread. */
const STARTED = /'(\.[^']+)\.js', import\.meta\.url/g;
const SOURCE_IMPORT = /(^(?:import|export|\}) [^"\n]*"|\bimport\(")(\.[^"]+)\.ts"/gm;
const DECLARED_IMPORT = /\b(?:from |import[ (])['"](\.[^'"]+)\.[tj]s['"]/g;

/** @type {import('esbuild').BuildOptions} */
const SHARED = { format: 'esm', platform: 'node', target: 'es2023', charset: 'utf8', logLevel: 'error' };

/** @param {string} folder @returns {string[]} */
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => resolve(entry.parentPath, entry.name));

/** @param {string} folder @returns {string[]} */
const modulesIn = (folder) =>
  filesIn(folder).filter((file) => /(?<!\.test)\.ts$/.test(file) && !partsOf(file).includes('fixtures'));

/** @param {string} file @returns {string[]} */
const partsOf = (file) => relative('', file).split(sep);

/** @param {string} source @returns {string} */
const builtFrom = (source) => resolve('dist', relative('', source)).replace(/\.ts$/, '.js');

/** @param {string} from @param {string} to @returns {string} */
const specifier = (from, to) => relative(from, to).replaceAll(sep, '/');

/** The files that `pattern` finds in `file`, each with this ending.
 * @param {string} file @param {RegExp} pattern @param {string} ending @returns {string[]} */
const namedIn = (file, pattern, ending) =>
  [...readFileSync(file, 'utf8').matchAll(pattern)].map(([, path]) => resolve(dirname(file), path + ending));

/** @param {string} file @param {string} text @returns {void} */
function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** @param {string[]} entryPoints @returns {Promise<void>} */
async function compileEach(entryPoints) {
  const options = { entryPoints, outdir: 'dist', outbase: '.', sourcemap: !forPackage };
  const { outputFiles } = await build({ ...SHARED, ...options, write: false });
  for (const { path, text } of outputFiles)
    write(path, path.endsWith('.js') ? text.replace(SOURCE_IMPORT, '$1$2.js"') : text);
}

/** @type {import('esbuild').Plugin} */
const keepPlaces = {
  name: 'keep-places',
  setup({ onResolve, onLoad }) {
    // Subjects import the reference library too, and must get the same classes.
    onResolve({ filter: /\/impls\/reference\// }, ({ path, resolveDir }) => ({
      path: specifier(BUNDLE, builtFrom(resolve(resolveDir, path))),
      external: true,
    }));
    // A module finds other files from the place that it would have without the bundle.
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8').replace(
        /(?<!')import\.meta\.url/g,
        () => `new URL('${specifier(BUNDLE, builtFrom(path))}', import.meta.url).href`,
      ),
    }));
  },
};

/** Each entry keeps its own path in dist, as a file that leads into the bundle.
 * @param {string[]} entries @returns {Promise<void>} */
async function bundle(entries) {
  const entryPoints = entries.map((file) => ({ in: file, out: partsOf(file).slice(1).join('-').slice(0, -3) }));
  // What users' runs keep of compiled and instrumented code holds for this very code alone.
  const digest = createHash('sha256');
  for (const file of ['harness/coverage', 'harness/subjects/loader'].flatMap(modulesIn).sort())
    digest.update(readFileSync(file));
  const options = {
    ...SHARED,
    outdir: BUNDLE,
    bundle: true,
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
      (name) => name !== INCLUDED,
    ),
    define: { 'process.env.FRAMECHECK_BUILD_DIGEST': JSON.stringify(digest.digest('hex')) },
    plugins: [keepPlaces],
  };
  // A worker and its threads start many times in a run, and each starts soonest from one file.
  const isSingle = (/** @type {{ in: string }} */ entry) => /[/\\](worker|loader)[/\\]/.test(relative('', entry.in));
  await Promise.all([
    build({ ...options, entryPoints: entryPoints.filter(isSingle) }),
    build({ ...options, entryPoints: entryPoints.filter((entry) => !isSingle(entry)), splitting: true }),
  ]);
  copyFileSync(`node_modules/${INCLUDED}/LICENSE`, join(BUNDLE, `LICENSE-${INCLUDED}`));
  for (const { in: source, out } of entryPoints) {
    const file = builtFrom(source);
    const shebang = source === COMMAND ? '#!/usr/bin/env node\n' : '';
    write(file, `${shebang}export * from './${specifier(dirname(file), join(BUNDLE, `${out}.js`))}';\n`);
  }
  chmodSync(builtFrom(COMMAND), 0o755);
}

/** Writes the declarations that the exports reach.
 * @returns {void} */
function declare() {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
    stdio: 'inherit',
  });
  const exported = Object.values(manifest.exports).flatMap(({ types }) => (types ? [resolve(types)] : []));
  const reached = new Set(exported);
  for (const file of reached) for (const next of namedIn(file, DECLARED_IMPORT, '.d.ts')) reached.add(next);
  for (const file of filesIn('dist')) if (file.endsWith('.d.ts') && !reached.has(file)) rmSync(file);
  // TypeScript 6 loads no global types unless asked, and our declarations use `Buffer`.
  for (const file of exported) write(file, `/// <reference types="node" />\n${readFileSync(file, 'utf8')}`);
}

const harness = modulesIn('harness');
const reference = modulesIn('impls/reference').filter((file) => !partsOf(file).includes('subjects'));
const entries = new Set([
  COMMAND,
  ...['index.ts', 'embed/vitest.ts'].map((file) => resolve('harness', file)),
  ...harness.flatMap((file) => namedIn(file, STARTED, '.ts')),
]);
const alone = harness.filter((file) => (forPackage ? partsOf(file).includes('browser') : !entries.has(file)));

mkdirSync('dist', { recursive: true });
// Declarations take long to write, and a project that is linked to this folder needs them.
for (const file of filesIn('dist')) if (forPackage || !file.endsWith('.d.ts')) rmSync(file);
if (process.argv.includes('--coverage')) await compileEach([...harness, ...reference]);
else await Promise.all([compileEach([...alone, ...reference]), bundle([...entries])]);
if (forPackage) declare();
