// Times `framecheck run` from the shell, with every check on a line framer, in this checkout and at another revision.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Result } from '../../harness/core/result.ts';
import { median, printTable } from './figures/measure.ts';

const ROUNDS = 7;
const [revision] = process.argv.slice(2);
if (!revision) throw new Error('Name the revision to compare with: npm run bench -- revision REV');

const SUBJECT = `import { LineBasedFrameDecoder, toPush } from 'framecheck/reference';
export default {
  name: 'lines',
  format: 'line',
  varies: ['maxLength', 'stripDelimiter', 'failFast'],
  chunks: 'ByteBuf',
  decoder: (options, context) => toPush(new LineBasedFrameDecoder(options), context),
};
`;

/** Builds a commit in a folder of its own. */
function build(commit: string, folder: string): void {
  const archive = execFileSync('git', ['archive', commit], { maxBuffer: Infinity });
  execFileSync('tar', ['-x', '-C', folder], { input: archive });
  execFileSync(process.execPath, ['scripts/bootstrap.mjs'], { cwd: folder, stdio: 'inherit' });
}

/** The subject is put inside the checkout, so that it imports that checkout's own library. */
function timedRun(checkout: string): { seconds: number; cases: number } {
  const folder = mkdtempSync(join(checkout, 'reports/bench-'));
  try {
    writeFileSync(join(folder, 'subject.mjs'), SUBJECT);
    const main = join(checkout, 'dist/harness/cli/main.js');
    const start = performance.now();
    execFileSync(process.execPath, [main, 'run', 'subject.mjs', '--out', 'out'], { cwd: folder, stdio: 'ignore' });
    const seconds = (performance.now() - start) / 1000;
    const { subjects }: Result = JSON.parse(readFileSync(join(folder, 'out/result.json'), 'utf8'));
    return { seconds, cases: subjects[0].cases };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const other = mkdtempSync(join(tmpdir(), 'bench-revision-'));
try {
  build(revision, other);
  const rounds = Array.from({ length: ROUNDS }, () => [timedRun(other), timedRun(process.cwd())]);
  const times = [0, 1].map((side) => median(rounds.map((round) => round[side].seconds)));
  const worst = Math.max(...rounds.map(([theirs, ours]) => ours.seconds / theirs.seconds));
  printTable(
    ['', 'Seconds', 'Cases', '× the time', 'Worst round'],
    [
      [revision, times[0].toFixed(2), rounds[0][0].cases, '1.00', ''],
      ['this checkout', times[1].toFixed(2), rounds[0][1].cases, (times[1] / times[0]).toFixed(2), worst.toFixed(2)],
    ],
  );
} finally {
  rmSync(other, { recursive: true });
}
