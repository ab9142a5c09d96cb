import { existsSync } from 'node:fs';
import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Problem } from '../../core/problem.ts';
import { DEATH, fakePool } from '../fixtures/workers.ts';
import { Stopped } from './worker-pool.ts';

test('a clean worker is used again, but not under another memory limit', async () => {
  const { pool } = fakePool();
  const worker = await pool.acquire(64);
  pool.release(worker);
  expect(await pool.acquire(64)).toBe(worker);
  pool.release(worker);
  expect(await pool.acquire(128)).not.toBe(worker);
  expect(worker.alive).toBe(false);
});

test.each([
  ['is not clean', () => ({ reply: false, cases: 0 })],
  ['dies', () => DEATH],
  [
    'has a problem',
    () => {
      throw new Problem('oops');
    },
  ],
])('a worker that %s on release is replaced', async (_what, answer) => {
  const { pool, workers } = fakePool(answer);
  pool.release(await pool.acquire(64));
  await pool.acquire(64);
  expect(workers.map(({ alive }) => alive)).toEqual([false, true]);
});

test('only the three oldest idle workers are kept', async () => {
  const { pool, workers } = fakePool();
  for (let count = 0; count < 5; count++) pool.release(pool.start(64));
  await turn();
  expect(workers.map(({ alive }) => alive)).toEqual([true, true, true, false, false]);
});

test('one worker is started ahead, and handed out once', async () => {
  const { pool, workers } = fakePool();
  pool.prestart(64);
  pool.prestart(64);
  expect(workers).toHaveLength(1);
  expect(await pool.acquire(64)).toBe(workers[0]);
  expect(await pool.acquire(64)).toBe(workers[1]);
});

test('stopping kills every worker, and lets no more start', () => {
  const { pool, workers } = fakePool();
  pool.start(64);
  pool.prestart(64);
  pool.stop();
  expect(workers.map(({ ended }) => ended)).toEqual(['killed', 'killed']);
  expect(() => pool.start(64)).toThrow(Stopped);
});

test('disposing closes the workers and removes the folders of the run', async () => {
  const { pool } = fakePool();
  const folders = [pool.scratch, pool.recordCoverage()];
  const worker = pool.start(64);
  await pool.dispose();
  expect([worker.ended, ...folders.map(existsSync)]).toEqual(['closed', false, false]);
});
