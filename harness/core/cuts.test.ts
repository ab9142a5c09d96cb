import { expect, test } from 'vitest';
import { hasEmptyChunk } from './case.ts';
import { allCuts, cutAt, networkCuts, partitions, someCuts } from './cuts.ts';
import { Random } from './random.ts';

const every = (length) => [...allCuts(length, [], Buffer.from('other'), new Random('cuts'))];
const spelled = (deliveries) => [...deliveries].map(({ ends }) => ends.join());

test('three bytes have four partitions, the whole first', () => {
  expect(spelled(partitions(3))).toEqual(['3', '1,3', '2,3', '1,2,3']);
});

test('offsets are sorted, and those repeated or outside are dropped', () => {
  expect(cutAt(20, [10, 0, 2, 2, -1, 20, 99]).ends).toEqual([2, 10, 20]);
});

test.each([1, 2, 8, 9, 25, 161, 5000])('every delivery of %i bytes gives all of them, in order', (length) => {
  const random = new Random('cuts');
  for (const { ends } of [...every(length), ...someCuts(length, random), ...networkCuts(length, [], random)]) {
    expect(ends).toEqual(ends.toSorted((a, b) => a - b));
    expect(ends.at(-1)).toBe(length);
  }
});

test('an input gets every two-way cut, single bytes, an empty chunk, a view and a interleaved', () => {
  const deliveries = every(40);
  for (let cut = 1; cut < 40; cut++) expect(spelled(deliveries)).toContain(`${cut},40`);
  for (const has of [
    ({ ends }) => ends.length === 40,
    ({ ends }) => hasEmptyChunk(ends),
    (d) => d.view,
    (d) => d.interleaved,
  ])
    expect(deliveries.some(has)).toBe(true);
});

test('a long input is cut as networks cut it', () => {
  expect(spelled(every(3000))).toEqual(expect.arrayContaining(['1024,2048,3000', '1460,2920,3000', '1,3000']));
});
