import { expect, test } from 'vitest';
import { UnitQueue } from './unit-queue.ts';

const UNITS = [0, 1, 2, 3].map((index) => ({ check: 'segmentation', index }));
const PASSED = { cases: 1, unsupported: 0, failures: [], penalty: 0 };
const failed = (penalty: number) => ({ ...PASSED, failures: [{}], penalty });
const odd = (index: number) => index % 2 === 1;

function claimAll(queue: UnitQueue): number[] {
  const claimed = [];
  while (queue.unclaimed) claimed.push(...queue.claim().batch);
  return claimed;
}

test('units are claimed in order, and the last says so', () => {
  const queue = new UnitQueue(UNITS.slice(0, 2));
  expect([queue.claim(), queue.claim(), queue.unclaimed]).toEqual([
    { batch: [0], last: false },
    { batch: [1], last: true },
    0,
  ]);
});

const SEARCHES = [
  { check: 'segmentation', core: true },
  { check: 'segmentation' },
  { check: 'properties', guided: true },
  { check: 'properties', guided: true },
  { check: 'ownership', core: true },
  { check: 'growth', core: true },
  { check: 'against', guided: true },
];

test.each([
  ['the whole run', undefined, [[0, 4, 2, 6], [5], [3], [1]]],
  ['the shard of its first unit', (index) => !odd(index), [[0, 4, 2, 6]]],
])('the first search of each check comes after the counted cores, in one batch of %s', (_, mine, batches) => {
  const queue = new UnitQueue(SEARCHES, mine);
  expect(Array.from({ length: queue.unclaimed }, () => queue.claim().batch)).toEqual(batches);
});

test.each([
  ['only its own units while they pass', PASSED, [3], false],
  ['all units once one fails', failed(0), [0, 2, 3], true],
  ['only the units before the one at which it gave up', failed(6), [0], true],
])('a shard runs %s', (_what, result, rest, whole) => {
  const queue = new UnitQueue(UNITS, odd);
  queue.record(queue.claim().batch[0], result);
  expect([claimAll(queue), queue.whole]).toEqual([rest, whole]);
});

test('a subject is given up at a penalty of six', () => {
  const queue = new UnitQueue(UNITS);
  queue.record(queue.claim().batch[0], failed(5));
  expect([queue.givenUp, queue.unclaimed]).toEqual([false, 3]);
  queue.record(queue.claim().batch[0], failed(1));
  expect([queue.givenUp, queue.unclaimed]).toEqual([true, 0]);
});

test('units after the one at which it was given up do not count, though they finished first', () => {
  const queue = new UnitQueue(UNITS);
  for (const index of claimAll(queue).reverse()) queue.record(index, index < 2 ? failed(3) : PASSED);
  expect(queue.counted().map(({ index }) => index)).toEqual([0, 1]);
});
