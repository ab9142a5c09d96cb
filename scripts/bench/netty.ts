// Short cases a second through the process protocol: one Netty process for all, beside one process a case.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import type { JvmSubject } from 'framecheck';
import { fromChunks, type StreamCase } from '../../harness/core/case.ts';
import { loadJvm } from '../../harness/executors/jvm/load.ts';
import { installed } from '../../impls/foreign/toolchain.ts';
import { build, FOLDER, NEWEST } from '../../impls/netty/build.ts';
import { nettySubject } from '../../impls/netty/codecs.ts';
import { median, printTable } from './figures/measure.ts';

const ROUNDS = 5;
const BATCH = 256;
const BATCHES = 1000;
const TARGET = { rate: 20_000, ratio: 100 };

/** A few short lines of mixed text, in up to seven chunks. */
const cutStream = fc
  .tuple(
    fc.array(fc.string({ unit: fc.constantFrom(...'abc é€😀'), maxLength: 6 }), { minLength: 1, maxLength: 5 }),
    fc.array(fc.nat(), { maxLength: 6 }),
  )
  .map(([lines, places]) => {
    const input = Buffer.from(lines.map((line) => `${line}\n`).join(''));
    const ends = [...places.map((place) => place % input.length), input.length].sort((a, b) => a - b);
    return { lines, chunks: ends.map((end, index) => input.subarray(ends[index - 1] ?? 0, end)) };
  });
const streams = fc.sample(cutStream, { numRuns: BATCH, seed: 1 });

let started = 0;

/** Cases a second in a new process, with its start. Every answer is checked. */
async function rate(batches: number, count: number): Promise<number> {
  const start = performance.now();
  const { jvm, ...rest } = nettySubject(version, 'line') as JvmSubject;
  // Other arguments make it another process.
  const written = { ...rest, jvm: { ...jvm, args: [`-Dround=${started++}`] } };
  const subject = await loadJvm(written, `${FOLDER}/subject.ts`, written.name, [written]);
  const executor = subject.executor('decode');
  const trials = streams.slice(0, count).map(({ chunks }) => {
    const test: StreamCase = { role: 'decode', options: {}, ...fromChunks(chunks) };
    return { test, expected: undefined };
  });
  for (let batch = 0; batch < batches; batch++) {
    for (const [index, { events }] of (await executor.runAll(trials)).entries()) {
      const lines = events.map((event) => ('frame' in event ? event.frame.toString() : event));
      deepStrictEqual(lines, streams[index].lines);
    }
  }
  return (1000 * batches * count) / (performance.now() - start);
}

const [version] = NEWEST;
build(version);
// The JVM inherits this, so both ends of the pipe share the core.
const pinned = installed('taskset');
if (pinned) execFileSync('taskset', ['--all-tasks', '--cpu-list', '--pid', '0', String(process.pid)]);

// The first start compiles the adapter.
await rate(1, 1);
const [shared, separate]: number[][] = [[], []];
for (let round = 0; round < ROUNDS; round++) {
  shared.push(await rate(BATCHES, BATCH));
  separate.push(await rate(1, 1));
}
const ratio = median(shared) / median(separate);
printTable(
  [`Netty ${version}, LineBasedFrameDecoder`, 'Cases a second', 'Ratio'],
  [
    [
      `One process for ${(BATCHES * BATCH).toLocaleString('en-US')} cases`,
      Math.round(median(shared)),
      Math.round(ratio),
    ],
    ['One process a case', median(separate).toFixed(1), 1],
  ],
);
console.log(`Medians of ${ROUNDS} rounds, with the start of the JVM, ${pinned ? 'on one core' : 'on any cores'}.`);
if (median(shared) < TARGET.rate || ratio < TARGET.ratio) {
  console.error(`Below the target of ${TARGET.rate} cases a second and a ratio of ${TARGET.ratio}.`);
  process.exitCode = 1;
}
