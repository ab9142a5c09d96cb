// Builds the subjects in other languages, runs them against the baseline, and confirms their deviations without us.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Result } from 'framecheck';
import { callEach, inEachFolder } from './foreign.ts';

const OUT = 'reports/latest/interop';
/** Our side of each exchange with Netty's compressors. */
const PARTNERS = ['lz4-java', 'bzip2', 'lzma'].map((format) => `impls/reference/subjects/${format}.ts`);

await callEach('build.ts');
const args = [
  'run',
  ...inEachFolder('subject.ts'),
  ...PARTNERS,
  '--baseline',
  'impls/baseline.json',
  '--effort',
  '0.15',
  '--out',
  OUT,
];
const { status } = spawnSync(process.execPath, ['dist/harness/cli/main.js', ...args, ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, FRAMECHECK_INTEROP: '1' },
});
if (status !== 0) process.exit(status ?? 1);

const { subjects, interop }: Result = JSON.parse(readFileSync(`${OUT}/result.json`, 'utf8'));
const missing = subjects.filter(({ cases }) => cases === 0);
if (missing.length) throw new Error(`Not run: ${missing.map(({ name, notes }) => `${name} (${notes})`).join(', ')}`);

// One of these encoders is a ChannelInitializer, whose handlers show only in a channel.
const unfed = subjects.filter(({ notes }) => notes.some((note) => note.includes('its encoder takes objects')));
if (unfed.length) throw new Error(`Given no messages: ${unfed.map(({ name }) => name).join(', ')}`);

// Netty has no LZMA decoder.
const directions = ['lz4-java', 'bzip2'].flatMap((format) => [
  [format, 'reference', 'netty'],
  [format, 'netty', 'reference'],
]);
for (const [format, from, to] of [...directions, ['lzma', 'netty', 'reference']]) {
  const cells = interop.filter(
    (cell) => cell.format === format && cell.encoder.startsWith(from) && cell.decoder.startsWith(to),
  );
  if (!cells.length || cells.some((cell) => cell.status !== 'passed'))
    throw new Error(`${format} does not go from ${from} to ${to}`);
}
await callEach('confirm.ts');
