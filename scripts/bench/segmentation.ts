// Segmentation cases a second on split2, one core: framecheck, a hand-written fast-check test, and a bare loop.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import type { Result } from 'framecheck';
import split2 from 'split2';
import { median, printTable } from './figures/measure.ts';

const ROUNDS = 3;

/** Shaped like framecheck's own cases: a few short lines of mixed text, in three or four chunks. */
const cutStream = fc
  .tuple(
    fc.array(fc.string({ unit: fc.constantFrom(...'abc é€😀'), maxLength: 6 }), { minLength: 1, maxLength: 5 }),
    fc.array(fc.nat(), { maxLength: 6 }),
  )
  .map(([lines, places]) => {
    const input = Buffer.from(lines.map((line) => `${line}\n`).join(''));
    const ends = [...new Set([...places.map((place) => 1 + (place % input.length)), input.length])].sort(
      (a, b) => a - b,
    );
    return { lines, chunks: ends.map((end, index) => input.subarray(ends[index - 1] ?? 0, end)) };
  });

/** What a user would write without framecheck. */
async function handWritten(collect: (stream: Readable) => Promise<string[]>): Promise<number> {
  const numRuns = 30_000;
  const start = performance.now();
  await fc.assert(
    fc.asyncProperty(cutStream, async ({ lines, chunks }) => {
      deepStrictEqual(await collect(Readable.from(chunks).pipe(split2())), lines);
    }),
    { numRuns, seed: 1 },
  );
  return numRuns / ((performance.now() - start) / 1000);
}

function listen(stream: Readable): Promise<string[]> {
  const frames: string[] = [];
  return new Promise((resolve) => stream.on('data', (frame) => frames.push(frame)).on('end', () => resolve(frames)));
}

const ready = fc.sample(cutStream, { numRuns: 1000, seed: 1 });

/** The limit: ready-made cases, and only the frames counted. */
async function bare(): Promise<number> {
  const cases = 200_000;
  const start = performance.now();
  for (let index = 0; index < cases; index++) {
    const { lines, chunks } = ready[index % ready.length];
    let frames = 0;
    await new Promise((resolve) => {
      const stream = split2()
        .on('data', () => frames++)
        .on('end', resolve);
      for (const chunk of chunks) stream.write(chunk);
      stream.end();
    });
    if (frames !== lines.length) throw new Error('The bare loop lost frames');
  }
  return cases / ((performance.now() - start) / 1000);
}

/** The real command, by its own account of its cases and their time. */
function framecheck(...flags: string[]): number {
  const out = mkdtempSync(join(tmpdir(), 'bench-'));
  const args = ['run', 'impls/npm/split2.ts', '--checks', 'segmentation', '--out', out, ...flags];
  execFileSync(process.execPath, ['dist/harness/cli/main.js', ...args], { stdio: 'ignore' });
  const { subjects }: Result = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
  rmSync(out, { recursive: true });
  return subjects[0].cases / subjects[0].seconds;
}

const methods: Record<string, () => number | Promise<number>> = {
  'hand-written test, collecting by toArray': () => handWritten((stream) => stream.toArray()),
  'hand-written test, collecting by listeners': () => handWritten(listen),
  'bare write/end loop': bare,
  framecheck: () => framecheck('--jobs', '1'),
  'framecheck --effort 20': () => framecheck('--jobs', '1', '--effort', '20'),
  'framecheck --effort 20 --jobs 2': () => framecheck('--jobs', '2', '--effort', '20'),
};
const rates = new Map(Object.keys(methods).map((name) => [name, [] as number[]]));
for (let round = 0; round < ROUNDS; round++) {
  for (const [name, measure] of Object.entries(methods)) rates.get(name)?.push(await measure());
}
const [baseline, , limit] = [...rates.values()].map(median);
printTable(
  ['', 'cases/s', '× the first', 'of bare loop'],
  [...rates].map(([name, all]) => [
    name,
    Math.round(median(all)),
    (median(all) / baseline).toFixed(1),
    `${Math.round((100 * median(all)) / limit)}%`,
  ]),
);
