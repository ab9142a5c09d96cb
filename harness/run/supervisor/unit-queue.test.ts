import { expect, test } from 'vitest';
import { UnitQueue } from './unit-queue.ts';

const UNITS = [0, 1, 2, 3].map((index) => ({ check: 'segmentation', index }));
const PASSED = { cases: 1, unsupported: 0, failures: [], penalty: 0 };
const failed = (penalty: number) => ({ ...PASSED, failures: [{}], penalty });
const odd = (index: number) => index % 2 === 1;

function claimAll(queue: UnitQueue): number[] {
  const claimed = [];
  while (queue.unclaimed) claimed.push(queue.claim().index);
  return claimed;
}

test('units are claimed in order, and the last says so', () => {
  const queue = new UnitQueue(UNITS.slice(0, 2));
  expect([queue.claim(), queue.claim(), queue.unclaimed]).toEqual([
    { index: 0, last: false },
    { index: 1, last: true },
    0,
  ]);
});

test.each([
  ['only its own units while they pass', PASSED, [3], false],
  ['all units once one fails', failed(0), [0, 2, 3], true],
  ['only the units before the one at which it gave up', failed(6), [0], true],
])('a shard runs %s', (_what, result, rest, whole) => {
  const queue = new UnitQueue(UNITS, odd);
  queue.record(queue.claim().index, result);
  expect([claimAll(queue), queue.whole]).toEqual([rest, whole]);
});

test('a subject is given up at a penalty of six', () => {
  const queue = new UnitQueue(UNITS);
  queue.record(queue.claim().index, failed(5));
  expect([queue.givenUp, queue.unclaimed]).toEqual([false, 3]);
  queue.record(queue.claim().index, failed(1));
  expect([queue.givenUp, queue.unclaimed]).toEqual([true, 0]);
});

test('units after the one at which it was given up do not count, though they finished first', () => {
  const queue = new UnitQueue(UNITS);
  for (const index of claimAll(queue).reverse()) queue.record(index, index < 2 ? failed(3) : PASSED);
  expect(queue.counted().map(({ index }) => index)).toEqual([0, 1]);
});
