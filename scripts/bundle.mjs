// Joins the modules that each process starts with. Loading hundreds of files took a third of a short run.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';

const HARNESS = resolve('dist/harness');
const OUT = join(HARNESS, 'bundle');
const ENTRIES = { command: 'cli/main.js', worker: 'run/worker/main.js', hooks: 'subjects/loader/hooks-thread.js' };

/** Joined with our code, being a hundred files of which we use a part. Its licence goes beside the bundle. */
const INCLUDED = 'zod';
const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** @param {string} from @param {string} to @returns {string} */
const specifier = (from, to) => JSON.stringify(relative(from, to).replaceAll(sep, '/'));

/** @type {import('esbuild').Plugin} */
const keepPlaces = {
  name: 'keep-places',
  setup({ onResolve, onLoad }) {
    // Subjects import the reference library too, and must get the same classes.
    onResolve({ filter: /\/impls\/reference\// }, ({ path, resolveDir }) => ({
      path: JSON.parse(specifier(OUT, resolve(resolveDir, path))),
      external: true,
    }));
    // A module finds other files from its own place.
    onLoad({ filter: /\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(
        /(?<!')import\.meta\.url/g,
        () => `new URL(${specifier(OUT, path)}, import.meta.url).href`,
      ),
    }));
  },
};

await build({
  entryPoints: Object.entries(ENTRIES).map(([out, file]) => ({ out, in: join(HARNESS, file) })),
  outdir: OUT,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => name !== INCLUDED),
  sourcemap: true,
  sourcesContent: false,
  logLevel: 'error',
  plugins: [keepPlaces],
});
copyFileSync(`node_modules/${INCLUDED}/LICENSE`, join(OUT, `LICENSE-${INCLUDED}`));
for (const [name, file] of Object.entries(ENTRIES)) {
  const path = join(HARNESS, file);
  const shebang = name === 'command' ? '#!/usr/bin/env node\n' : '';
  writeFileSync(path, `${shebang}export * from ${specifier(dirname(path), join(OUT, `${name}.js`))};\n`);
}
