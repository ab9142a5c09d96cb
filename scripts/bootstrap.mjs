// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work in a fresh clone.
// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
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

/** @param {string[]} files @returns {string} */
function digestOf(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

/** Does `work` unless the stamp says that it was done for this digest.
 * @param {string} stamp @param {string} digest @param {() => void} work @returns {void} */
function refresh(stamp, digest, work) {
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

/** @param {string} folder @returns {void} */
function install(folder) {
  run('npm', ['ci', '--prefix', folder, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}

const compiler = 'node_modules/typescript/bin/tsc';
const installed = process.argv.includes('--installed') && existsSync(compiler);
refresh('node_modules/.framecheck-stamp', digestOf(['package-lock.json']), () => {
  if (!installed) install('.');
});

// The published packages that we test. A user who installs framecheck from a git URL needs none of them.
if (!process.argv.includes('--package')) {
  refresh('impls/node_modules/.framecheck-stamp', digestOf(['impls/package-lock.json']), () => install('impls'));
  // The benchmarks import them too.
  if (!existsSync('scripts/node_modules')) symlinkSync('../impls/node_modules', 'scripts/node_modules', 'junction');
}

if (process.argv.includes('--rebuild')) rmSync('dist', { recursive: true, force: true });
const flags = process.argv.filter((flag) => flag === '--package' || flag === '--coverage');
const settings = ['package.json', 'package-lock.json', 'tsconfig.json', 'tsconfig.build.json', 'scripts/build.mjs'];
const inputs = [...settings, ...sources('harness'), ...sources('impls/reference')];
refresh('dist/.stamp', digestOf(inputs) + flags, () => run(process.execPath, ['scripts/build.mjs', ...flags]));
