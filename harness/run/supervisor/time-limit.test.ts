import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

const subjects = (ms) => `import split2 from 'split2';
const sleeper = new Int32Array(new SharedArrayBuffer(4));
const slow = () => (Atomics.wait(sleeper, 0, 0, ${ms}), split2());
export default [{ name: 'quick', format: 'line', decoder: () => split2() }, { name: 'slow', format: 'line', decoder: slow }];`;

test('a subject with a slow set-up gets the same cases as a quick one', async () => {
  const { result } = await new Sandbox({ 's.mjs': subjects(1) }).run('run', 's.mjs', '--effort', '0.02');
  const [quick, slow] = result.subjects;
  expect(quick.cases).toBeGreaterThan(1000);
  expect([slow.cases, slow.checks, slow.pace]).toEqual([quick.cases, quick.checks, 'fast']);
});

test('a check that the time limit cuts short says how many of its cases ran', async () => {
  const box = new Sandbox({ 's.mjs': subjects(10) });
  const { result, stdout } = await box.run(
    'run',
    's.mjs',
    '--checks',
    'segmentation',
    '--effort',
    '0.1',
    '--time-limit',
    '2s',
  );
  const [quick, slow] = result.subjects.map(({ checks }) => checks.segmentation);
  expect(slow.cases).toBeLessThan(slow.planned);
  expect(slow.planned).toBe(quick.planned ?? quick.cases);
  expect(stdout).toContain(`segmentation ran ${slow.cases} of ${slow.planned.toLocaleString('en-US')} planned cases`);
});
