// Builds dist. Each process starts from one bundle, because loading hundreds of files took a third of a short run.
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
const WORKER = resolve('harness/run/worker/main.ts');
const STARTER = resolve('harness/core/start-bundle.ts');
/** Packages that are joined with our code, whose licences go beside the bundle. Users install fast-check too, for its types. */
const INCLUDED = ['commander', 'fast-check', 'fastest-levenshtein', 'picocolors', 'pure-rand', 'tinybench', 'zod'];
/** Our modules that stay outside it. Subjects import the reference library too, and must get the same classes. */
const OUTSIDE = /\/impls\/reference\/|\/import-module\.ts$/;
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

/** `base` is the code for the URL of a file in the bundle's folder.
 * @param {string} base @returns {import('esbuild').Plugin} */
const keepPlaces = (base) => ({
  name: 'keep-places',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: OUTSIDE }, ({ path, resolveDir }) => ({
      path: specifier(BUNDLE, builtFrom(resolve(resolveDir, path))),
      external: true,
    }));
    // A module finds other files from the place that it would have without the bundle.
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8').replace(
        /(?<!')import\.meta\.url/g,
        () => `new URL('${specifier(BUNDLE, builtFrom(path))}', ${base}).href`,
      ),
    }));
  },
});

/** @param {(string | Buffer)[]} contents @returns {string} */
const digestOf = (contents) =>
  JSON.stringify(contents.reduce((hash, each) => hash.update(each), createHash('sha256')).digest('hex'));

/** @param {string} source @returns {string} */
const nameOf = (source) => specifier(resolve('harness'), source).slice(0, -3);

/** The file at an entry's own path in dist, which leads into the bundle.
 * @param {string} source @param {import('esbuild').Metafile} metafile @returns {Promise<string>} */
async function leadInto(source, { inputs }) {
  const reached = new Set([specifier('', source)]);
  const outside = new Set();
  for (const file of reached)
    for (const { path, external } of inputs[file].imports)
      if (!external) reached.add(path);
      else if (path.startsWith('.') || path in manifest.peerDependencies) outside.add(path);
  const from = (/** @type {string} */ path) =>
    path.startsWith('.') ? `./${specifier(dirname(builtFrom(source)), join(BUNDLE, path))}` : path;
  const isProgram = source === COMMAND || source === WORKER;
  const given = [...outside].map((path, index) => `'${path}': outside${index}`);
  const started = `start('${nameOf(source)}', { ${given.join(', ')} }, ${isProgram})`;
  const { metafile } = await build({ ...SHARED, entryPoints: [source], write: false, metafile: true });
  const [{ exports }] = Object.values(metafile.outputs);
  return [
    ...(source === COMMAND ? ['#!/usr/bin/env node'] : []),
    `import { start } from '${from('./start.js')}';`,
    ...[...outside].map((path, index) => `import * as outside${index} from '${from(path)}';`),
    isProgram ? `await ${started}.done;\n` : `export const { ${exports.join(', ')} } = ${started};\n`,
  ].join('\n');
}

/** `entries` share one script, in which a module runs when it is first needed. Each of `apart` is a module of its own.
 * @param {string[]} entries @param {string[]} apart @returns {Promise<void>} */
async function bundle(entries, apart) {
  // What users' runs keep of compiled and instrumented code holds for this very code alone.
  const compilers = ['harness/coverage', 'harness/subjects/loader'].flatMap(modulesIn).sort();
  const define = { 'process.env.FRAMECHECK_BUILD_DIGEST': digestOf(compilers.map((file) => readFileSync(file))) };
  const options = {
    ...SHARED,
    bundle: true,
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
      (name) => !INCLUDED.includes(name),
    ),
  };
  const loaders = entries.map((file) => `'${nameOf(file)}': () => require('./${nameOf(file)}.ts')`);
  const { outputFiles, metafile } = await build({
    ...options,
    stdin: { contents: `module.exports = { ${loaders.join(', ')} };`, resolveDir: 'harness' },
    format: 'cjs',
    charset: 'ascii',
    banner: { js: '(function (require, bundleUrl) { "use strict"; const module = {};' },
    footer: { js: 'return module.exports; })' },
    define,
    plugins: [keepPlaces('bundleUrl')],
    write: false,
    metafile: true,
  });
  const [{ text }] = outputFiles;
  write(join(BUNDLE, 'harness.js'), text);
  for (const source of entries) write(builtFrom(source), await leadInto(source, metafile));
  chmodSync(builtFrom(COMMAND), 0o755);

  const flat = (/** @type {string} */ source) => (source === STARTER ? 'start' : nameOf(source).replaceAll('/', '-'));
  await build({
    ...options,
    entryPoints: [STARTER, ...apart].map((source) => ({ in: source, out: flat(source) })),
    outdir: BUNDLE,
    define: { ...define, 'process.env.FRAMECHECK_BUNDLE_DIGEST': digestOf([text]) },
    plugins: [keepPlaces('import.meta.url')],
  });
  for (const source of apart) {
    const file = builtFrom(source);
    write(file, `export * from './${specifier(dirname(file), join(BUNDLE, `${flat(source)}.js`))}';\n`);
  }
  for (const name of INCLUDED) {
    const [licence] = readdirSync(`node_modules/${name}`).filter((file) => /^licen[cs]e/i.test(file));
    copyFileSync(`node_modules/${name}/${licence}`, join(BUNDLE, `LICENSE-${name}`));
  }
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
const entries = [COMMAND, WORKER, resolve('harness/index.ts'), resolve('harness/embed/vitest.ts')];
const apart = [...new Set(harness.flatMap((file) => namedIn(file, STARTED, '.ts')))].filter(
  (file) => harness.includes(file) && file !== WORKER,
);
const alone = harness.filter((file) =>
  forPackage
    ? partsOf(file).includes('browser') || OUTSIDE.test(`/${specifier('', file)}`)
    : ![...entries, ...apart].includes(file),
);

mkdirSync('dist', { recursive: true });
// Declarations take long to write, and a project that is linked to this folder needs them.
for (const file of filesIn('dist')) if (forPackage || !file.endsWith('.d.ts')) rmSync(file);
if (process.argv.includes('--coverage')) await compileEach([...harness, ...reference]);
else await Promise.all([compileEach([...alone, ...reference]), bundle(entries, apart)]);
if (forPackage) declare();
