import { expect, test } from 'vitest';
import { contentOf } from './content.ts';
import { fromJson } from './snapshot.ts';

const same = (a, b) => contentOf(fromJson(a)) === contentOf(fromJson(b));

test('content is equal however a language holds it', () => {
  expect(same(2 ** 60, { $bigint: '1152921504606846976' })).toBe(true);
  expect(same({ '$.constructor': 'A', a: 1, '$.size': 1 }, { $map: [['a', { $bigint: '1' }]] })).toBe(true);
  expect(
    same(
      { 1: 2, b: [] },
      {
        $map: [
          ['b', []],
          [1, 2],
        ],
      },
    ),
  ).toBe(true);
  expect(same({ '$.constructor': 'Private', '$.a': 1 }, { a: 1 })).toBe(true);
  expect(same({ '1e+28': 2 }, { $map: [[1e28, 2]] })).toBe(true);
  expect(contentOf('é')).toBe(contentOf(Buffer.from('c3a9', 'hex')));
});

test('other content is not', () => {
  expect(same(2 ** 53, { $bigint: '9007199254740993' })).toBe(false);
  expect(same([['a', 1]], { a: 1 })).toBe(false);
  expect(same([], {})).toBe(false);
  expect(same(['1'], [1])).toBe(false);
  expect(same(['a'], [{ $hex: '61' }])).toBe(false);
  expect(same({ a: null }, {})).toBe(false);
});
