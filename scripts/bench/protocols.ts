// Times a default `framecheck run`, from the shell, on each decoder in impls/protocols.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Result } from '../../harness/core/result.ts';

const FOLDER = 'impls/protocols';
const wanted = process.argv.slice(2);
const files = readdirSync(FOLDER).filter(
  (file) => /(?<!\.test)\.ts$/.test(file) && (!wanted.length || wanted.some((word) => file.includes(word))),
);

/** The shell's `times` counts the workers too, which `process.cpuUsage` cannot. */
function sumOfTimes(text: string): number {
  return [...text.matchAll(/(\d+)m([\d.]+)s/g)].reduce(
    (sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds),
    0,
  );
}

const rows = files.map((file) => {
  const out = mkdtempSync(join(tmpdir(), 'bench-protocols-'));
  const start = performance.now();
  const command = [process.execPath, 'dist/harness/cli/main.js', 'run', join(FOLDER, file), '--out', out];
  const { stdout, stderr } = spawnSync('sh', ['-c', '"$@" >&2; times', 'sh', ...command], { encoding: 'utf8' });
  const seconds = (performance.now() - start) / 1000;
  const { verdict, subjects, findings }: Result = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
  rmSync(out, { recursive: true });
  if (verdict !== 'pass' && verdict !== 'fail') throw new Error(`${file}: ${stderr}`);
  const { name, reach, cases } = subjects[subjects.length - 1];
  return {
    name,
    seconds: Number((seconds / subjects.length).toFixed(1)),
    cpuSeconds: Number((sumOfTimes(stdout) / subjects.length).toFixed(1)),
    cases,
    reach: `${reach?.reached}/${reach?.total}`,
    findings: findings.length,
  };
});

console.table(rows);
for (const column of ['seconds', 'cpuSeconds'] as const) {
  const times = rows.map((row) => row[column]).sort((a, b) => a - b);
  console.log(`${column}: median ${times[times.length >> 1]}, worst ${times.at(-1)}`);
}
