import { expect, test } from 'vitest';
import { ranges } from '../core/edit.ts';
import { shrink } from './shrink.ts';

async function shrunk(budget) {
  const tried = [];
  const best = await shrink('the quick brown fox jumps', {
    passes: [(text) => [...ranges(text.length)].map(([from, to]) => text.slice(0, from) + text.slice(to))],
    async fails(text) {
      tried.push(text);
      return /q.*x/.test(text);
    },
    key: String,
    cost: () => 1,
    budget,
  });
  return { best, tried };
}

test('keeps only what the failure needs, and runs no case twice', async () => {
  const { best, tried } = await shrunk(1000);
  expect(best).toBe('qx');
  expect(new Set(tried).size).toBe(tried.length);
});

test('stops at its budget with a case that still fails', async () => {
  const { best, tried } = await shrunk(3);
  expect(tried).toHaveLength(3);
  expect(best).toMatch(/q.+x/);
});
