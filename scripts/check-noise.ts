// While every core is loaded, equal subjects must never breach a 1.3× budget, and one twice as slow always must.
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Result } from '../harness/core/result.ts';
import { PACED } from '../harness/run/bench/fixtures/paced.ts';

const RUNS = Number(process.argv[2] ?? 20);
const COMMAND = fileURLToPath(new URL('../dist/harness/cli/main.js', import.meta.url));
// It ends by itself if this script is killed.
const LOAD = 'const parent = process.ppid; while (process.ppid === parent) for (let i = 0; i < 1e8; i++);';

const folder = mkdtempSync(join(tmpdir(), 'noise-'));
writeFileSync(
  join(folder, 'framecheck.config.mjs'),
  `${PACED}
export default {
  subjects: [base, equal, double],
  budgets: ['equal', 'double'].map((subject) => ({ subject, against: 'base', ratio: 1.3 })),
};`,
);
const loads = Array.from({ length: availableParallelism() }, () =>
  spawn(process.execPath, ['-e', LOAD], { stdio: 'ignore' }),
);
let falseAlarms = 0;
let caught = 0;
try {
  for (let run = 1; run <= RUNS; run++) {
    const args = [COMMAND, 'bench', '--workloads', 'decode-small-1460', '--time', '250ms', '--out', 'out'];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    const { bench }: Result = JSON.parse(readFileSync(join(folder, 'out/result.json'), 'utf8'));
    if (status === 2 || !bench) throw new Error(stderr);
    const [equal, double] = bench.budgets;
    falseAlarms += Number(equal.status === 'over');
    caught += Number(double.status === 'over');
    console.log(run, bench.budgets.map((each) => `${each.subject} ${each.value.toFixed(2)} ${each.status}`).join(', '));
  }
} finally {
  for (const load of loads) load.kill();
  rmSync(folder, { recursive: true, force: true });
}
console.log(`${RUNS} runs: ${falseAlarms} false breaches; the slow subject was caught in ${caught}`);
process.exitCode = falseAlarms === 0 && caught === RUNS ? 0 : 1;
