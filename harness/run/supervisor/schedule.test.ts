import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { schedule } from './schedule.ts';

/** Work that is probed and then has `units` steps. It logs each step as its name and the number of the session. */
function work(name: string, units: number, log: string[], more = {}) {
  let sessions = 0;
  return {
    stage: 'waiting',
    ready: false,
    unclaimed: 0,
    session() {
      const id = `${name}${++sessions}`;
      return { id, close: () => log.push(`close-${id}`) };
    },
    async step({ id }) {
      log.push(id);
      this.ready = false;
      if (this.stage === 'waiting') {
        this.stage = 'probing';
        await turn();
        Object.assign(this, { stage: 'searching', unclaimed: units });
      } else if (this.unclaimed) {
        this.unclaimed--;
        await turn();
      }
    },
    ...more,
  };
}

test('a job keeps to its subject, and closes its session before the next', async () => {
  const log = [];
  const all = [work('a', 2, log), work('b', 1, log)];
  const stepped = [];
  await schedule(all, 1, (each) => stepped.push(all.indexOf(each)));
  expect(log.join(' ')).toBe('a1 a1 a1 close-a1 b1 b1 close-b1');
  expect(stepped).toEqual([0, 0, 0, 1, 1]);
});

test('a free job waits out the probing, and then shares the units', async () => {
  const log = [];
  await schedule([work('a', 4, log)], 2, () => {});
  expect(log.join(' ')).toBe('a1 a1 a2 a1 a2 close-a1 close-a2');
});

test('no second session is opened for a last unit', async () => {
  const log = [];
  await schedule([work('a', 2, log)], 2, () => {});
  expect(log.join(' ')).toBe('a1 a1 a1 close-a1');
});

test('parked work that is ready comes after the subjects that wait', async () => {
  const log = [];
  await schedule([work('a', 0, log, { stage: 'parked', ready: true }), work('b', 0, log)], 1, () => {});
  expect(log.join(' ')).toBe('b1 close-b1 a1 close-a1');
});

test('a step that throws stops the other jobs too', async () => {
  const log = [];
  const all = [work('a', 5, log), work('b', 0, log, { step: () => Promise.reject(new Error('oops')) })];
  await expect(schedule(all, 2, () => {})).rejects.toThrow('oops');
  for (let count = 0; count < 3; count++) await turn();
  expect(log).toEqual(['a1']);
});
