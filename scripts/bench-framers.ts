// The reference framers beside the fastest npm package, Netty and a bare loop, on the workloads of `framecheck bench`.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Result } from 'framecheck';
import type { Figure } from '../harness/core/result.ts';
import { benchCase } from '../harness/run/bench/cases.ts';
import { validateSubject } from '../harness/subjects/validate.ts';
import { installed } from '../impls/foreign/toolchain.ts';
import { build, NEWEST } from '../impls/netty/build.ts';
import { SCENARIOS, type Scenario } from './framer-bench/scenarios.ts';
import { printTable } from './measure.ts';

const TARGET = { mean: 1.5, worst: 0.9 };
const { values: flags, positionals: only } = parseArgs({
  allowPositionals: true,
  options: { time: { type: 'string', default: '500ms' }, 'no-netty': { type: 'boolean' } },
});
const withNetty = !flags['no-netty'] && installed('mvn');
if (withNetty) build(NEWEST[0]);

function figuresOf(scenario: Scenario): Figure[] {
  const out = mkdtempSync(join(tmpdir(), 'bench-'));
  const args = ['bench', 'scripts/framer-bench/subjects.ts', '--workloads', scenario.workloads, '--time', flags.time];
  try {
    execFileSync(process.execPath, ['dist/harness/cli/main.js', ...args, '--out', out, '--timeout', '20s'], {
      env: { ...process.env, SCENARIO: String(SCENARIOS.indexOf(scenario)), NETTY: withNetty ? '1' : '' },
    });
    const { bench, subjects }: Result = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
    for (const { name, notes } of subjects) for (const note of notes) console.error(`${name}: ${note}`);
    return bench?.figures ?? [];
  } finally {
    rmSync(out, { recursive: true });
  }
}

/** MB/s of finding the frames' ends, with no chunks and no frames made. */
function limitOf(
  { format, options, hop }: Scenario,
  { workload, framesPerSecond, megabytesPerSecond }: Figure,
): number {
  const [candidate] = validateSubject({ name: 'limit', format, options, decoder: () => {} });
  const input = benchCase({ ...candidate, traits: {} }, workload)?.input ?? Buffer.alloc(0);
  const due = Math.round((framesPerSecond * input.length) / (megabytesPerSecond * 1e6));
  const start = performance.now();
  let passes = 0;
  for (; passes % 16 || performance.now() - start < 100; passes++) {
    let frames = 0;
    for (let at = 0; at < input.length; frames++) at = hop(input, at);
    if (frames !== due) throw new Error(`The bare loop found ${frames} frames in ${workload}, not ${due}`);
  }
  return (passes * input.length) / (performance.now() - start) / 1000;
}

const mean = (values: number[]): number => Math.exp(values.reduce((sum, v) => sum + Math.log(v), 0) / values.length);
const shown = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

const rows = [...new Set(SCENARIOS.map(({ row }) => row))]
  .filter((row) => !only.length || only.includes(row))
  .map((row) => {
    const workloads = SCENARIOS.filter((scenario) => scenario.row === row).flatMap((scenario) => {
      const figures = figuresOf(scenario);
      return figures
        .filter(({ subject }) => subject === 'reference')
        .map((own) => {
          const rate = (names: string[]): number =>
            Math.max(
              ...figures
                .filter(({ subject, workload }) => workload === own.workload && names.includes(subject))
                .map(({ megabytesPerSecond }) => megabytesPerSecond),
            );
          const [ours, npm] = [own.megabytesPerSecond, rate(Object.keys(scenario.packages))];
          console.error(`${row}  ${own.workload}  ${shown(ours)} MB/s, ${(ours / npm).toFixed(2)}×`);
          const [netty, limit] = [rate([`netty/${scenario.format}`]), limitOf(scenario, own)];
          return { name: own.workload, ours, npm, netty, limit, ratio: ours / npm, scenario };
        });
    });
    const of = (column: 'ours' | 'npm' | 'netty' | 'limit' | 'ratio'): number => mean(workloads.map((w) => w[column]));
    const [worst] = workloads.toSorted((a, b) => a.ratio - b.ratio);
    if (!(of('ratio') >= TARGET.mean && worst.ratio >= TARGET.worst)) process.exitCode = 1;
    return [
      row,
      Object.keys(workloads[0].scenario.packages).join(', '),
      ...[of('ours'), of('npm')].map(shown),
      `${of('ratio').toFixed(1)}×`,
      `${worst.ratio.toFixed(2)}× on ${worst.name}`,
      withNetty ? shown(of('netty')) : 'not run',
      shown(of('limit')),
    ];
  });
printTable(['Format', 'Packages', 'Reference', 'Fastest package', 'Ratio', 'Least ratio', 'Netty', 'Bare loop'], rows);
if (process.exitCode) console.error(`Missed: a mean of ${TARGET.mean}×, and at least ${TARGET.worst}× everywhere.`);
