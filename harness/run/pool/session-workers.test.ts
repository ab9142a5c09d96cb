import { expect, test } from 'vitest';
import { Problem } from '../../core/problem.ts';
import { DEATH, fakePool } from '../fixtures/workers.ts';
import { isSilence } from './session.ts';
import { Stopped } from './worker-pool.ts';

const callsOf = (workers) => workers.map(({ requests }) => requests.map(({ call }) => call).join(' '));

test('a subject is opened once in a worker, and again in a new one after a death', async () => {
  const { workers, session } = fakePool(({ call }) => (call === 'use' ? DEATH : undefined));
  const mine = session();
  await mine.ask('probe', {});
  expect(await mine.ask('use', {})).toMatchObject(DEATH);
  await mine.ask('probe', {});
  expect(callsOf(workers)).toEqual(['open probe use', 'open probe']);
});

test('a closed session goes on in an unused worker, and leaves its own to another', async () => {
  const { workers, session } = fakePool();
  const first = session();
  await first.ask('probe', {});
  first.close();
  await first.ask('confirm', {});
  await session().ask('search', {});
  expect(callsOf(workers)).toEqual(['open probe close open search', 'open confirm']);
});

test.each([
  [5000, 500],
  [1000, 200],
  [100, 100],
])('the short form of a %d ms limit is %d ms', async (full, short) => {
  const { workers, session } = fakePool();
  await session(full).ask('use', {}, { shortTimeout: true, oneByOne: true });
  expect(workers[0].requests[1]).toMatchObject({ timeoutMs: short, oneByOne: true });
});

test('a death while loading is a problem that names the file and the subject', async () => {
  const asked = fakePool(() => DEATH)
    .session()
    .ask('probe', {});
  await expect(asked).rejects.toBeInstanceOf(Problem);
  await expect(asked).rejects.toThrow('toy.mjs: subject "toy": could not be loaded: it fell over');
});

test('a death that stopping the run caused is not blamed on the subject', async () => {
  const { pool, session } = fakePool(({ call }) => {
    if (call === 'open') return undefined;
    pool.stop();
    return DEATH;
  });
  await expect(session().ask('probe', {})).rejects.toBeInstanceOf(Stopped);
});

test('only a hang without a site is a silence', () => {
  const faults = [{ kind: 'hang' }, { kind: 'hang', site: 'output' }, { kind: 'crash' }, undefined];
  expect(faults.map(isSilence)).toEqual([true, false, false, false]);
});
