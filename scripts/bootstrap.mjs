// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work in a fresh clone.
// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** @param {string} command @param {string[]} args @returns {void} */
function run(command, args) {
  const shell = process.platform === 'win32' && command === 'npm';
  // The tools' chatter goes to stderr: `npm pack` prints the tarball's name on stdout.
  const { status, error } = spawnSync(command, args, { stdio: ['ignore', 2, 2], shell });
  if (error) console.error(`Could not start ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Does `work` unless the stamp says that it was done for these exact files.
 * @param {string} stamp @param {string[]} files @param {() => void} work @returns {void} */
function refresh(stamp, files, work) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  work();
  writeFileSync(stamp, digest);
}

/** @param {string} folder @returns {string[]} */
function sources(folder) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts') && !name.endsWith('.test.ts'))
    .sort()
    .map((name) => join(folder, name));
}

/** TypeScript 6 loads no global types unless asked, and our declarations use `Buffer`.
 * @returns {void} */
function referToNodeTypes() {
  for (const { types } of Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports)) {
    if (types) writeFileSync(types, `/// <reference types="node" />\n${readFileSync(types, 'utf8')}`);
  }
}

const compiler = 'node_modules/typescript/bin/tsc';
const installed = process.argv.includes('--installed') && existsSync(compiler);
refresh('node_modules/.framecheck-stamp', ['package-lock.json'], () => {
  if (!installed) run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
});

if (process.argv.includes('--rebuild')) rmSync('dist', { recursive: true, force: true });
refresh(
  'dist/.stamp',
  ['tsconfig.json', 'tsconfig.build.json', 'scripts/bundle.mjs', ...sources('harness'), ...sources('impls/reference')],
  () => {
    run(process.execPath, [compiler, '-p', 'tsconfig.build.json']);
    referToNodeTypes();
    rmSync('dist/harness/bundle', { recursive: true, force: true });
    run(process.execPath, ['scripts/bundle.mjs']);
    chmodSync('dist/harness/cli/main.js', 0o755);
  },
);
