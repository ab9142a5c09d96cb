import { expect, test } from 'vitest';
import { realWorker } from '../fixtures/workers.ts';

const STAY = 'await new Promise((resolve) => setTimeout(resolve, 60_000));';

test.each([
  ['a throw from a timer', 'setTimeout(() => { throw new Error("oops"); });', 'crash', 'nothing can catch it: oops'],
  ['an unhandled rejection', 'Promise.reject(new Error("oops"));', 'crash', 'promise unhandled: oops'],
  ['a flood of output', 'for (;;) process.stdout.write("x".repeat(65536));', 'hang', 'flooded'],
])('%s ends the worker with its cause', async (_what, source, kind, words) => {
  const { death } = await (await realWorker(source + STAY)).list();
  expect(death.fault).toMatchObject({ kind, summary: expect.stringContaining(words) });
});
