// The first minute: a handful of published packages, one finding in full, a ranking, and what to type next.

import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { releasesOf } from '../harness/report/compatibility/libraries.ts';
import { headlineOf, rankingsOf, sharedInWords, vectorsInWords } from '../harness/report/compatibility/rankings.ts';
import { fitted, widthOf } from '../harness/report/fit.ts';
import { colorsFor } from '../harness/report/terminal.ts';
import { showFinding } from '../harness/report/terminal-finding.ts';
import { table } from '../harness/report/terminal-table.ts';
import { titleOf } from '../harness/report/wording.ts';
import { readResult } from '../harness/store/result-file.ts';

const OUT = 'reports/latest';
const PACKAGES = ['split2', 'readline', 'byline', 'serialport-parser-delimiter', 'delimiter-stream', 'streamsearch'];
const FLAGS = ['--checks', 'vectors,segmentation', '--effort', '0.05', '--baseline', 'impls/baseline.json'];

const paint = colorsFor(process.stdout);
const width = Math.min(100, widthOf(process.stdout));
const say = (...lines: string[]): void => console.log(fitted(`${lines.join('\n')}\n`, width));

say(
  `${paint.bold('framecheck')} feeds decoders the same bytes under many cuts, as a network would, and holds the results to a model of the format. Here it is on a few packages from npm.`,
);
rmSync(`${OUT}/findings`, { recursive: true, force: true });
const files = PACKAGES.map((name) => `impls/npm/${name}.ts`);
const args = ['dist/harness/cli/main.js', 'run', ...files, ...FLAGS, '--out', OUT, '--reporter', 'compatibility'];
const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
if (status !== 0) {
  console.error(stdout + stderr);
  process.exit(status ?? 1);
}

const result = readResult(OUT);
const releases = releasesOf(result);
const rankings = rankingsOf(releases, result);
// The fault that is quickest to take in: it needs a cut, and has its line.
const [shown] = releases
  .flatMap(({ current, faults }) => (current ? faults : []))
  .filter(({ finding }) => finding.wholePasses && finding.at && finding.chunks)
  .sort((a, b) => String(a.finding.chunks).length - String(b.finding.chunks).length);
if (shown) {
  const finding = { ...shown.finding, at: shown.finding.at?.slice(0, 1), vector: undefined, replay: undefined };
  say(
    paint.bold('One finding. ¦ is a cut between two reads.'),
    showFinding(finding, paint, '', width),
    `  ${shown.title}`,
  );
}

const rows = rankings.flatMap(({ format, rows: ranked }) => [
  [format, 'shared vectors', 'all its vectors', 'faults'].map((title): [string, (text: string) => string] => [
    title,
    paint.bold,
  ]),
  ...ranked.map((row) => [
    `  ${row.place ?? '–'} ${titleOf(row.subject)}`,
    sharedInWords(row),
    vectorsInWords(row.subject),
    String(row.faults),
  ]),
]);
say(
  table(rows),
  '',
  headlineOf(releases, rankings),
  `The page, with a program for each fault: ${OUT}/compatibility.html`,
);
say(
  paint.bold('Next'),
  table([
    ['  Test your own protocol', 'npx framecheck init', 'docs/own-protocol.md'],
    ['  Gate a codec in CI', 'npx framecheck record', 'docs/ci.md'],
    ['  Every package that we test', 'npm run compare', 'reports/published'],
  ]),
);
