import { expect, test } from 'vitest';
import { settleGrowth } from './known-growth.ts';

const baseline = { name: 'a', known: [{ kind: 'superlinear', reason: 'It copies.', chunks: ['6161', '0a'] }] };
const seen = (...ends) => ({ evidence: { fault: { kind: 'superlinear' }, test: { ends } } });
const CURVES = [{ workload: 'one large frame in 1 KiB chunks', points: [] }];

test('an entry accounts for growth on a long frame, and not for growth on many frames', async () => {
  const causes = [seen(1024, 2048), seen(9000)];
  expect(await settleGrowth(baseline, causes, CURVES, async () => true)).toEqual([]);
  expect(causes.map(({ known }) => known)).toEqual(['It copies.', undefined]);
});

test.each([
  ['plainly linear', CURVES, true, 1],
  ['not found to be superlinear, nor plainly linear', CURVES, false, 0],
  ['not measured', [], true, 0],
])('an entry is stale only if the subject is plainly linear: %s', async (_, curves, linear, stale) => {
  expect(await settleGrowth(baseline, [], curves, async () => linear)).toHaveLength(stale);
});
