import { expect, test } from 'vitest';
import { canonical } from './frame.ts';

test.each([
  ['key order', { a: 1, b: 2 }, { b: 2, a: 1 }],
  ['the kind of byte array', [Buffer.of(1, 2)], [Uint8Array.of(0, 1, 2).subarray(1)]],
  ['the cuts in a list of buffers', new Set([Buffer.of(1), Buffer.of(2)]), Buffer.of(1, 2)],
  ['an undefined field', { a: undefined }, {}],
])('ignores %s', (_, one, other) => {
  expect(canonical(one)).toBe(canonical(other));
});

test.each([
  [1, '1'],
  [1, 1n],
  [[], {}],
  [{ a: null }, {}],
  [{ 'a: 1, b': 2 }, { a: 1, b: 2 }],
  [new Map([['a', 1]]), new Map([['a', 2]])],
  [new Date(1), new Date(2)],
  [new Error('a'), new Error('b')],
  [[Buffer.of(1), Buffer.of(2)], [Buffer.of(1, 2)]],
])('tells %o from %o', (one, other) => {
  expect(canonical(one)).not.toBe(canonical(other));
});

test('survives a cycle', () => {
  const node = { id: 1 };
  node.self = node;
  expect(canonical(node)).toBe('{id: 1, self: <cycle>}');
});
