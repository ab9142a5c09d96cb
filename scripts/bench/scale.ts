// What ten times the vectors, the cases and the findings cost the harness.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Result } from 'framecheck';
import { printTable } from './figures/measure.ts';

const folder = mkdtempSync(join(tmpdir(), 'bench-'));

/** Subjects that note their worker's peak memory. With `broken`, each loses its first byte. */
const subjects = (count: number, broken: boolean): string => `
import { writeFileSync } from 'node:fs';
import { FixedLengthFrameDecoder, toPush } from 'framecheck/reference';
process.on('exit', () => writeFileSync('peak', String(process.resourceUsage().maxRSS)));
export default Array.from({ length: ${count} }, (_, index) => ({
  name: 's' + index, format: 'fixed-length', options: { frameLength: 3 },
  decoder: (options, context) => ${broken ? '({ write: (chunk) => context.emit(chunk.subarray(1)) })' : 'toPush(new FixedLengthFrameDecoder(options), context)'},
}));`;

function vectors(count: number): string {
  const vector = (index: number): object => {
    const input = index.toString(16).padStart(6, '0');
    return { id: `v${index}`, reason: 'One frame.', options: { frameLength: 3 }, input, expect: [{ frame: input }] };
  };
  return JSON.stringify({
    schemaVersion: 1,
    format: 'fixed-length',
    vectors: Array.from({ length: count }, (_, index) => vector(index)),
  });
}

function run(files: Record<string, string>, ...flags: string[]): { seconds: number; peakMiB: number; result: Result } {
  rmSync(join(folder, 'reports'), { recursive: true, force: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const start = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    [resolve('dist/harness/cli/main.js'), 'run', 's.mjs', '--jobs', '1', ...flags],
    { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 26 },
  );
  if (status === 2) throw new Error(stderr);
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  return {
    seconds: (performance.now() - start) / 1000,
    peakMiB: Math.round(Number(read('peak')) / 1024),
    result: JSON.parse(read('reports/latest/result.json')),
  };
}

const scales: Record<string, (times: number) => [amount: number, ran: ReturnType<typeof run>]> = {
  vectors: (times) => [
    1000 * times,
    run({ 's.mjs': subjects(1, false), 'v.json': vectors(1000 * times) }, '--checks', 'vectors', '--vectors', 'v.json'),
  ],
  cases(times) {
    const ran = run({ 's.mjs': subjects(1, false) }, '--checks', 'segmentation', '--effort', String(2 * times));
    return [ran.result.subjects[0].cases, ran];
  },
  findings(times) {
    const ran = run({ 's.mjs': subjects(3 * times, true) }, '--checks', 'vectors');
    return [ran.result.findings.length, ran];
  },
};

try {
  const rows = Object.entries(scales).map(([name, measure]) => {
    const [[few, small], [many, large]] = [measure(1), measure(10)];
    return [name, few, many, (large.seconds / small.seconds).toFixed(1), `${small.peakMiB} → ${large.peakMiB}`];
  });
  printTable(['', 'from', 'to', '× the time', 'peak MiB of the worker'], rows);
} finally {
  rmSync(folder, { recursive: true });
}
