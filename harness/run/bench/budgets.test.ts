import { expect, test } from 'vitest';
import { parse } from '../../store/schema.ts';
import { budgetSchema } from './budget-schema.ts';
import { agreed, judgeBudget, judgeExponent } from './budgets.ts';
import type { Entry } from './measurement.ts';
import { selectWorkloads } from './names.ts';
import { estimate } from './statistics.ts';

const LOAD = [1, 3, 1, 2, 5, 1, 1, 4, 2, 1, 3, 1];
const entry = (cost: (round: number) => number): Entry => ({
  bytes: 1e6,
  frames: 10,
  remote: false,
  timings: LOAD.map((load, round) => ({ clock: 'cpu', costMs: load * cost(round), samples: [] })),
  footprint: { copies: 2, peakMiB: 4 },
});
const rule = (limits, cost = (_round: number) => 1) =>
  judgeBudget({ subject: 'a', ...limits }, 'w', new Map(Object.entries({ a: entry(cost), b: entry(() => 1) })))[0];
const RATIO = { against: 'b', ratio: 1.3 };

test("the interval of 12 values runs from the 3rd to the 10th, as in the sign test's tables", () => {
  expect(estimate([12, 1, 11, 2, 10, 3, 9, 4, 8, 5, 7, 6])).toEqual({ value: 6.5, low: 3, high: 10 });
});

test('a ratio is paired, so neither a shared load nor two disturbed rounds move it', () => {
  expect(rule(RATIO, (round) => (round < 2 ? 9 : 1)).status).toBe('within');
  expect(rule(RATIO, (round) => (round < 2 ? 0.1 : 2))).toMatchObject({ status: 'over', value: 2 });
  expect(rule(RATIO, (round) => (round % 2 ? 1.2 : 1.5)).status).toBe('inconclusive');
});

test.each([
  ['copies', 2, 1.9],
  ['peakMiB', 5, 3],
  ['megabytesPerSecond', 100, 2000],
  ['framesPerSecond', 1000, 20_000],
])('%s keeps %d and breaks %d', (measure, kept, broken) => {
  expect([kept, broken].map((limit) => rule({ [measure]: limit }).status)).toEqual(['within', 'over']);
});

test('an exponent near its limit is inconclusive', () => {
  const statuses = [1, 1.55, 2].map((exponent) => judgeExponent({ subject: 'a' }, 1.5, exponent).status);
  expect(statuses).toEqual(['within', 'inconclusive', 'over']);
});

test('a breach needs two measurements', () => {
  const [within, unsure, over] = [() => 1, (round) => 1 + (round % 2), () => 2].map((cost) => rule(RATIO, cost));
  expect(agreed([over])).toBeUndefined();
  expect(agreed([over, unsure, over])?.status).toBe('over');
  expect(agreed([unsure, over, unsure])?.status).toBe('over');
  expect(agreed([unsure, unsure, unsure])).toBeUndefined();
  expect(agreed(Array(7).fill(unsure))?.status).toBe('inconclusive');
  expect(agreed([over, within, within])?.status).toBe('within');
  expect(agreed([over, within, { ...unsure, value: 1 }])?.status).toBe('inconclusive');
});

test('workloads are selected by whole words, and mistakes are named', () => {
  expect(selectWorkloads('small-1,encode-large')).toEqual(['decode-small-1', 'encode-large']);
  expect(() => selectWorkloads('tiny')).toThrow('tiny');
  expect(() => parse(budgetSchema, { subject: 'a', ratio: 2 })).toThrow('go together');
  expect(() => parse(budgetSchema, { subject: 'a' })).toThrow('no limit');
});
