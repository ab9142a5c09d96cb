// What the benchmarks of the reference library share: one run of `framecheck bench`, and its ratios.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Result } from 'framecheck';
import type { Figure } from '../../../harness/core/result.ts';

export function figuresOf(file: string, workloads: string, time: string, env: Record<string, string>): Figure[] {
  const out = mkdtempSync(join(tmpdir(), 'bench-'));
  const args = ['bench', file, '--workloads', workloads, '--time', time, '--out', out, '--timeout', '20s'];
  try {
    execFileSync(process.execPath, ['dist/harness/cli/main.js', ...args], { env: { ...process.env, ...env } });
    const { bench, subjects }: Result = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
    for (const { name, notes } of subjects) for (const note of notes) console.error(`${name}: ${note}`);
    return bench?.figures ?? [];
  } finally {
    rmSync(out, { recursive: true });
  }
}

/** A frame spans few chunks, so a peer that goes over all it holds for each chunk is still linear. */
export const isLinear = (workload: string): boolean => !/-1$|large-1460/.test(workload);

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Two cells: the mean ratio on the linear workloads, and the least ratio on any. */
export function meanAndLeast(ratios: readonly { name: string; ratio: number }[]): [string, string] {
  const [least] = ratios.toSorted((a, b) => a.ratio - b.ratio);
  const mean = geometricMean(ratios.filter(({ name }) => isLinear(name)).map(({ ratio }) => ratio));
  return [`${mean.toFixed(2)}×`, `${least.ratio.toFixed(2)}× (${least.name.replace('decode-', '')})`];
}
