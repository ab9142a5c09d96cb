import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../cli/fixtures/sandbox.ts';
import { countCopies } from '../coverage/built-ins.ts';
import { loadLocal } from '../executors/local/load.ts';
import { growthCase, workloadsFor } from '../formats/growth-workloads.ts';
import { growthExponent, growthOracle } from './growth.ts';
import { superlinear } from './growth-fit.ts';

const timed = (...times: number[]) =>
  times.map((cpuMs, index) => ({ bytes: 1000 * 2 ** index, copied: 0, searched: 0, steps: 0, cpuMs }));

test.each([
  ['quadratic', [2, 8, 32, 128, 512], 2],
  ['quadratic, but within what a busy machine can do to a clock', [0.5, 2, 8, 32, 128], undefined],
  ['linear', [16, 32, 64, 128, 256], undefined],
  ['quadratic, but below the floor', [0.1, 0.4, 1.6, 6.4, 25.6], undefined],
  ['linear, with one step for a cache', [1, 2, 4, 80, 160], undefined],
  ['linear, with one disturbed run', [2, 4, 8, 16, 900], undefined],
])('times that are %s', (_, times, exponent) => {
  expect(superlinear(timed(...times))?.exponent.toFixed(1)).toBe(exponent?.toFixed(1));
});

test.each([
  ['quadratic', (bytes) => bytes ** 2 / 1e6, 2],
  ['linear', (bytes) => bytes / 20, 1],
])('a process that is slow from the first sizes, and %s, is seen as such', async (_, msFor, exponent) => {
  const [subject] = loadLocal({ name: 'a', format: 'line', decoder() {} });
  const judged = {
    subject,
    profile: { traits: {} },
    executors: { decode: { place: 'process' } },
    // Only one large frame in large chunks is slow.
    run: async ({ input, ends }) => ({ events: [], nanos: ends[0] === 1024 ? 1e6 * msFor(input.length) : 1 }),
  };
  expect(await growthExponent(judged)).toBeCloseTo(exponent, 1);
});

test.each([
  ['a high linear cost hides the square at first', (bytes) => bytes / 3000 + bytes ** 2 / 4e9, 'superlinear'],
  [
    'each byte costs four times as much past a cache',
    (bytes) => (bytes / 30_000) * (bytes > 2 ** 20 ? 4 : 1),
    undefined,
  ],
])('a steep last doubling is followed until it is plain, where %s', async (_, msFor, kind) => {
  const [subject] = loadLocal({ name: 'a', format: 'line', decoder() {} });
  const judged = {
    subject,
    profile: { traits: {} },
    executors: { decode: { place: 'process' } },
    run: async ({ input }) => ({ events: [], nanos: 1e6 * msFor(input.length) }),
  };
  const [workload] = workloadsFor({ space: subject.space, samples: [], traits: {} });
  expect((await growthOracle(judged).execute(growthCase(workload))).fault?.kind).toBe(kind);
});

test('another process is not sent more than its adapter can hold, however long the answer stays open', async () => {
  const [subject] = loadLocal({ name: 'a', format: 'line', decoder() {} });
  const judged = {
    subject,
    profile: { traits: {} },
    executors: { decode: { place: 'process' } },
    run: async ({ input }) => ({ events: [], nanos: 1e7 * (input.length / 2 ** 20) ** 1.3 }),
  };
  const [workload] = workloadsFor({ space: subject.space, samples: [], traits: {} });
  const { curve } = await growthOracle(judged).execute(growthCase(workload));
  expect(Math.round(curve.points.at(-1)[0] / 2 ** 20)).toBe(16);
});

const RESCANNERS = `const lines = (name, find) => ({ name, format: 'line', options: { stripDelimiter: false }, decoder: (_, { emit }) => {
  const store = Buffer.alloc(1 << 22);
  let [held, seen] = [0, 0];
  return { write(chunk) {
    held += chunk.copy(store, held);
    for (let start = 0, end; (end = find(store.subarray(0, held), start, seen)) >= 0; start = end + 1) emit(store.subarray(start, end + 1));
    seen = held;
  } };
} });
const byHand = (bytes, from) => { for (let at = from; at < bytes.length; at++) if (bytes[at] === 10) return at; return -1; };
export default [
  lines('by hand', byHand),
  lines('by indexOf', (bytes, start) => bytes.indexOf(10, start)),
  lines('from where it was', (bytes, start, seen) => byHand(bytes, Math.max(start, seen))),
];`;

test('searching all that is held again is found by counts, and by no clock', async () => {
  const box = new Sandbox({ 's.mjs': RESCANNERS });
  const { result } = await box.run('run', 's.mjs', '--checks', 'growth');
  expect(result.findings.map(({ subject, summary }) => [subject, summary.replace(/ as .*/, '')])).toEqual([
    ['by hand', 'branches taken grow'],
    ['by indexOf', 'bytes searched grow'],
  ]);
  expect((await box.run('replay', result.findings[0].replay.split(' ').at(-1))).code).toBe(1);
});

test('a growth case that takes longer than the timeout is no hang', async () => {
  const box = new Sandbox({
    's.mjs': `export default { name: 'slow', format: 'until-close', decoder: (_, { emit }) => {
      const all = [];
      return { write: (chunk) => void all.push(chunk), end() {
        if (all.length === 16) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
        emit(Buffer.concat(all));
      } };
    } };`,
  });
  expect((await box.run('run', 's.mjs', '--checks', 'growth', '--timeout', '100ms')).result.findings).toEqual([]);
});

test('copies are counted, and the built-ins put back', async () => {
  const { concat } = Buffer;
  const ten = Buffer.alloc(10);
  const copied = await countCopies(async () => {
    Buffer.concat([ten, ten]).set(ten);
    ten.copy(Buffer.alloc(4));
    ten.subarray(2);
  });
  expect([copied, Buffer.concat]).toEqual([34, concat]);
});

test('finds the quadratic packages, and neither the mended version nor the reference', { tags: 'slow' }, async () => {
  const files = [
    'npm/split2',
    'npm/eventsource-parser',
    'npm/serialport-parser-delimiter',
    'reference/subjects/framers',
  ];
  const names = ['split2@4.2.0', 'eventsource-parser@3.0.6', '@serialport/parser-delimiter@13.0.0 (LF)'];
  const sandbox = new Sandbox({
    's.mjs': `${files.map((file, index) => `import s${index} from ${JSON.stringify(join(ROOT, `impls/${file}.ts`))};`).join('\n')}
      export default [s0, s1, s2, s3].flat().filter(({ name }) => ${JSON.stringify([...names, 'eventsource-parser@3.1.1', 'reference/line'])}.includes(name));`,
  });
  const { result } = await sandbox.run('run', 's.mjs', '--checks', 'growth');
  const long = result.findings.filter(({ summary }) => !summary.includes('tiny frames'));
  expect(long.map(({ subject, kind }) => [subject, kind])).toEqual(names.map((name) => [name, 'superlinear']));
  expect(result.subjects.filter(({ status }) => status === 'passed').map(({ name }) => name)).toEqual([
    'eventsource-parser@3.1.1',
    'reference/line',
  ]);
  expect(long[2].summary).toMatch(/^bytes copied grow as n\^(1\.9|2\.0)/);
  expect((await sandbox.run('replay', long[2].replay?.split(' ').at(-1) ?? '')).code).toBe(1);
});

test('a linear decoder that queues its input is not flagged, in any style', async () => {
  const { code, stdout, result } = await new Sandbox().run(
    'run',
    join(ROOT, 'harness/oracles/fixtures/linear.mjs'),
    '--checks',
    'growth',
  );
  expect(code, stdout).toBe(0);
  expect(result.subjects.filter(({ growth }) => growth?.length)).toHaveLength(6);
});
