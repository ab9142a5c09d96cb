import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

const SPIN = (ms) => `for (const end = process.cpuUsage().user + ${1000 * ms}; process.cpuUsage().user < end; );`;
const SLEEP = (ms) => `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${ms});`;
const subjects = (delay) => `import split2 from 'split2';
const slow = () => { ${delay} return split2(); };
export default [{ name: 'quick', format: 'line', decoder: () => split2() }, { name: 'slow', format: 'line', decoder: slow }];`;
const sampled = (delay, sample = 'ab\\ncd\\n') => `import split2 from 'split2';
export default { name: 'slow', samples: ['${sample}'], decoder: () => { ${delay} return split2(); } };`;

test('a subject with a slow set-up gets the same cases as a quick one', async () => {
  const { result } = await new Sandbox({ 's.mjs': subjects(SLEEP(0.2)) }).run('run', 's.mjs', '--effort', '0.02');
  const [quick, slow] = result.subjects;
  expect(quick.cases).toBeGreaterThan(1000);
  expect([slow.cases, slow.checks, slow.pace]).toEqual([quick.cases, quick.checks, 'fast']);
});

test('with its core done, a check that the time limit cuts short passes, and says how much of it ran', async () => {
  const box = new Sandbox({ 's.mjs': sampled(SPIN(5)) });
  const { result, stdout, code } = await box.run('run', 's.mjs', '--checks', 'segmentation', '--time-limit', '1s');
  const { cases, planned, incomplete } = result.subjects[0].checks.segmentation;
  expect([code, incomplete]).toEqual([0, undefined]);
  expect(cases).toBeLessThan(planned);
  expect(stdout).toContain(`segmentation ran ${cases} of ${planned.toLocaleString('en-US')} planned cases`);
  expect(stdout).toMatch(/PASS .* \d+% of the planned cases ran/);
});

test.each([
  ['works', SPIN(10)],
  ['waits', SLEEP(20)],
])('a core that the time limit cuts short is no pass, if the subject %s', async (_, delay) => {
  const box = new Sandbox({ 's.mjs': sampled(delay, 'abcdefg\\n'.repeat(30)) });
  const flags = ['s.mjs', '--checks', 'segmentation', '--time-limit', '100ms'];
  const { result, stdout, code } = await box.run('run', ...flags, '--reporter', 'terminal,junit');
  expect([code, result.verdict, result.subjects[0].status]).toEqual([2, 'incomplete', 'not-run']);
  expect(stdout).toContain('Raise --time-limit');
  expect(box.read('reports/latest/junit.xml')).toContain('Too little of');
});

test('a fault that one cut of a sample shows is found before anything else can use up the time', async () => {
  const box = new Sandbox({
    's.mjs': `export default { name: 'slow', samples: ['a\\r\\nb\\r\\n'], decoder: (_, { emit }) => {
      ${SPIN(5)}
      let held = '';
      return { write(chunk) { const lines = (held + String(chunk).replaceAll('\\r\\n', '\\n')).split('\\n'); held = lines.pop(); lines.forEach(emit); } };
    } };`,
  });
  expect((await box.run('run', 's.mjs', '--time-limit', '300ms')).code).toBe(1);
});

test('time in which a subject does not run, as on a busy machine, cuts nothing', async () => {
  const box = new Sandbox({ 's.mjs': sampled(SLEEP(10)) });
  const flags = ['--checks', 'segmentation', '--effort', '0.01', '--time-limit', '2s'];
  const [{ seconds, checks }] = (await box.run('run', 's.mjs', ...flags)).result.subjects;
  expect(seconds).toBeGreaterThan(checks.segmentation.cases / 100);
  expect(checks.segmentation).toEqual({ status: 'passed', cases: expect.any(Number), unsupported: 0 });
});
