import { expect, test } from 'vitest';
import { realWorker } from '../fixtures/workers.ts';

test('a worker carries large messages, survives a problem, and exits when it is closed', async () => {
  const { worker, ask, list } = await realWorker(`
    console.log('not part of any reply');
    export default { name: 'toy', format: 'line', description: 'é'.repeat(500_000), decoder() {} };`);
  await expect(ask('load', { file: 'missing.mjs', as: 'subjects', padding: 'x'.repeat(500_000) })).rejects.toThrow(
    'cannot be read',
  );
  const { reply } = await list();
  expect([reply.subjects[0].name, reply.subjects[0].description === 'é'.repeat(500_000)]).toEqual(['toy', true]);
  await worker.close();
  expect(worker.alive).toBe(false);
});

test.each([
  ['process.exit(3)', 'exit', 'exited the process with code 3'],
  ['process.kill(process.pid, "SIGTERM"); for (;;);', 'SIGTERM', 'the process was ended by SIGTERM'],
])('%s is a crash, for this request and the next', async (source, site, summary) => {
  const { list } = await realWorker(source);
  const dead = { death: { fault: { kind: 'crash', site, summary } } };
  expect([await list(), await list()]).toMatchObject([dead, dead]);
});

test('killing a worker ends the request under way', async () => {
  const { worker, list } = await realWorker('for (;;);');
  const asked = list();
  worker.kill();
  expect((await asked).death.fault).toMatchObject({ kind: 'crash', site: 'SIGKILL' });
});

test("V8's last words about its heap make a death one of memory", async () => {
  const { list } = await realWorker(`
    (await import('node:fs')).writeSync(2, 'FATAL ERROR: JavaScript heap out of memory');
    process.exit(134);`);
  expect((await list()).death.fault).toEqual({ kind: 'memory', summary: 'ran out of heap memory' });
});

test.each([
  ['', true],
  ['Array.prototype.extra = 1;', false],
])('after a module that runs %j, a released worker is fit for another subject: %s', async (source, fit) => {
  const { list, ask } = await realWorker(`${source} export default { name: 'toy', format: 'line', decoder() {} };`);
  await list();
  expect((await ask('close', null)).reply).toBe(fit);
});
