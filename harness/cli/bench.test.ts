import { expect, test } from 'vitest';
import { PACED } from '../run/bench/fixtures/paced.ts';
import { Sandbox } from './fixtures/sandbox.ts';

const bench = (config: string, workloads: string) =>
  new Sandbox({ 'framecheck.config.mjs': `${PACED}\nexport default ${config};` }).run(
    ...['bench', '--time', '50ms', '--workloads', workloads],
  );

test('a breach is a finding, and a wrong subject gets no figure', { timeout: 120_000 }, async () => {
  const { code, result, stdout } = await bench(
    `{ subjects: [base, copier, lossy], budgets: ['base', 'copier'].map((subject) => ({ subject, copies: 1 })) }`,
    'decode-small-64k',
  );
  expect(code).toBe(1);
  expect(result.findings).toMatchObject([{ subject: 'copier', kind: 'over-budget' }]);
  expect(result.bench?.figures.map(({ subject }) => subject)).toEqual(['base', 'copier']);
  expect(result.bench?.figures[1].copies).toBeCloseTo(2, 1);
  expect(stdout).toContain('lossy: no figure for decode-small-64k');
});

test('a budget on a wrong subject does not pass', { timeout: 120_000 }, async () => {
  const { code, stderr } = await bench(
    `{ subjects: [lossy], budgets: [{ subject: 'lossy', copies: 9 }] }`,
    'small-64k',
  );
  expect(code).toBe(2);
  expect(stderr).toContain('budgets[0]: it cannot be judged');
});

test('an encoder has a compression ratio', { timeout: 120_000 }, async () => {
  const { code, result } = await bench(
    `{ subjects: [{ name: 'b', format: 'base64', encode: (bytes) => bytes.toString('base64') }] }`,
    'encode-large',
  );
  expect(code).toBe(0);
  expect(result.bench?.figures[0].compression).toBeCloseTo(3 / 4, 2);
});
