/** @module-tag slow */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';

const [TCP, UDP] = ['tcp.ts', 'udp.ts'].map((file) => join(ROOT, 'impls/faulty/servers', file));

test.concurrent('each broken server is caught, in a few bytes and in words', { timeout: 240_000 }, async () => {
  const sandbox = new Sandbox();
  const { code, result } = await sandbox.run('run', TCP, UDP, '--effort', '0.1');
  expect(code).toBe(1);
  const caught = (subject, finding) =>
    expect(result.findings).toContainEqual(expect.objectContaining({ subject, reproducible: true, ...finding }));
  const saying = (words) => ({ kind: 'wrong-output', summary: expect.stringContaining(words) });

  caught('tcp/forgets-unfinished', { kind: 'wrong-output', chunks: ['61', '0a'], wholePasses: true });
  caught('tcp/no-limit', { kind: 'missed-error', chunks: [`${'61'.repeat(17)}0a`] });
  caught('tcp/one-buffer-for-all', { kind: 'wrong-output', twin: expect.any(Array) });
  caught('tcp/dies-on-reset', { kind: 'crash', audit: 'abort' });
  caught('tcp/dirty-after-reset', { ...saying('was reset'), audit: 'abort', chunks: ['61'] });
  caught('udp/serialized', { ...saying('4 bytes prepended, beginning with the Java serialization'), chunks: ['61'] });
  caught('udp/small-buffer', { ...saying('1 byte lost from the end'), chunks: ['61'.repeat(1025)] });
  caught('udp/stale-buffer', saying('1 byte of one datagram carried into the end of the next'));
  caught('udp/ignores-nul', { ...saying('was lost'), chunks: ['00'] });

  const replay = result.findings.find(({ subject }) => subject === 'tcp/dirty-after-reset')?.replay ?? '';
  expect((await sandbox.run(...replay.split(' ').slice(-2))).code).toBe(1);
});

test.concurrent('servers that skip long lines, answer late or lose datagrams at times pass', {
  timeout: 240_000,
}, async () => {
  const sandbox = new Sandbox({
    'right.mjs': `
      import { lineServer } from ${JSON.stringify(TCP)};
      import { datagramServer } from ${JSON.stringify(UDP)};
      let seen = 0;
      export default [
        lineServer('closes'),
        lineServer('skips', { tooLong: 'skip' }),
        lineServer('late', { delayMs: 3 }),
        datagramServer('lossy', (datagram) => (++seen % 40 < 5 ? [] : [datagram])),
      ];`,
  });
  const { code, result } = await sandbox.run('run', 'right.mjs', '--effort', '0.05');
  expect(result.findings).toEqual([]);
  expect(code).toBe(0);
  expect(result.subjects.slice(0, 2).map(({ traits }) => traits.afterError.value)).toEqual(['stop', 'resume']);
  expect(result.subjects[0].notes.join()).toContain('the kernel may merge cuts');
});
