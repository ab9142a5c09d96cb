import { expect, test } from 'vitest';
import { realWorker } from '../fixtures/workers.ts';

test.each([
  ['an endless loop', 'for (;;);'],
  ['a wait that takes no processor time', 'await new Promise((resolve) => setTimeout(resolve, 60_000));'],
])('%s is a hang', async (_what, source) => {
  const { death } = await (await realWorker(source)).list({ timeoutMs: 100 });
  expect(death.fault).toEqual({ kind: 'hang', summary: 'made no progress for 0.1 s' });
});

test('memory outside the heap counts toward the limit', async () => {
  const { open, attempt } = await realWorker(
    `export default { name: 'toy', format: 'line', decoder: () => ({ write() {
      globalThis.kept = Buffer.alloc(96 * 2 ** 20, 1);
      for (;;);
    } }) };`,
    32,
  );
  await open();
  const { death } = await attempt([{ role: 'decode', options: {}, input: Buffer.of(1), ends: [1] }]);
  expect(death.fault).toEqual({ kind: 'memory', summary: 'took more than 32 MiB of memory' });
});
