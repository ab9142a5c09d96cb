import { expect, test } from 'vitest';
import { settleGrowth } from './known-growth.ts';

const baseline = { name: 'a', known: [{ kind: 'superlinear', reason: 'It copies.', chunks: ['6161', '0a'] }] };
const seen = (...ends) => ({ evidence: { fault: { kind: 'superlinear' }, test: { ends } } });
const curve = (...times) => ({
  workload: 'one large frame in 1 KiB chunks',
  points: times.map((ms, index) => [1000 * 2 ** index, ms, 0]),
});

test('an entry accounts for growth on a long frame, and not for growth on many frames', () => {
  const causes = [seen(1024, 2048), seen(9000)];
  expect(settleGrowth(baseline, causes, [curve(1, 4, 16, 64, 256)])).toEqual([]);
  expect(causes.map(({ known }) => known)).toEqual(['It copies.', undefined]);
});

test.each([
  ['linear', [curve(1, 2, 4, 8, 16)], 1],
  ['quadratic, but too quick to be a finding', [curve(0.2, 0.8, 3, 12, 50)], 0],
  ['quadratic, under the noise of warming up', [curve(1.58, 4.95, 13.63, 21.49, 71.58)], 0],
  ['not measured', undefined, 0],
])('an entry is stale only if the subject is plainly linear: %s', (_, curves, stale) => {
  expect(settleGrowth(baseline, [], curves)).toHaveLength(stale);
});
