import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { heartbeat, SLOT } from '../core/heartbeat.ts';
import { fuel } from './fuel.ts';
import { CutOff, runaways } from './runaways.ts';

vi.mock('./tracer.ts', () => ({ branchAt: (slot) => ({ id: `loop ${slot}` }) }));

const small = { role: 'decode', options: {}, input: Buffer.from('a'), ends: [1] };

/** The fault of a call that does `work`, if it is cut off. */
const call = (work, owed = 0) =>
  runaways.watch(async () => {
    runaways.enter(small, owed);
    try {
      work();
    } catch (error) {
      if (!(error instanceof CutOff)) throw error;
    }
    return runaways.leave();
  });

const spin = (slot, turns) => () => {
  for (let turn = 0; turn < turns; turn++) if (--fuel.left < 0) fuel.spent(slot);
};

beforeEach(() => {
  heartbeat.shared[SLOT.limitMs] = 50;
  heartbeat.shared[SLOT.memoryMiB] = 2 ** 20;
});
afterEach(() => runaways.forget());

test('an endless loop is proven once, and then stopped early', async () => {
  expect(await call(spin(7, 20_000))).toBeUndefined();
  expect(await call(spin(7, Number.POSITIVE_INFINITY))).toMatchObject({ kind: 'hang', loops: ['loop 7'] });
  expect(await call(spin(7, 20_000))).toMatchObject({ kind: 'hang' });
  expect(runaways.takeProven()).toHaveLength(1);
});

test('a known loop may run as long as its case explains, and other loops are left alone', async () => {
  runaways.avoid({ loops: ['loop 7'], allocations: false });
  expect(await call(spin(7, 2000))).toBeUndefined();
  expect(await call(spin(7, 20_000), 20_000)).toBeUndefined();
  expect(await call(spin(8, 20_000))).toBeUndefined();
  expect(await call(spin(7, 20_000))).toBeDefined();
});

test('a huge block is refused only once memory is a known fault, and only to the subject', async () => {
  const reserve = () => Buffer.allocUnsafe(2 ** 25);
  expect(await call(reserve)).toBeUndefined();
  runaways.avoid({ loops: [], allocations: true });
  expect(await call(reserve)).toMatchObject({ kind: 'memory' });
  expect(await call(() => Buffer.alloc(1024))).toBeUndefined();
  expect(reserve().length).toBe(2 ** 25);
  expect(runaways.takeProven()).toEqual([]);
});
