/** @module-tag slow */
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';
import { isLoopback } from './endpoint.ts';

const SLOW = { timeout: 120_000 };
const QUICK = ['--effort', '0.01', '--checks', 'ownership'];

const lines = (socket) => {
  let held = '';
  socket.setEncoding('latin1').on('data', (text) => {
    const whole = (held + text).split('\n');
    held = whole.pop() ?? '';
    for (const line of whole) socket.write(`${line}\n`, 'latin1');
  });
};

const subject = (server) => `export default { name: 's', format: 'line', server: ${JSON.stringify(server)} };`;

test('only loopback addresses count as hosts', () => {
  expect(['127.0.0.1', '127.8.0.1', '::1', 'localhost'].every(isLoopback)).toBe(true);
  expect(['192.0.2.1', '0.0.0.0', '127.0.0.1.invalid', '', 127].some(isLoopback)).toBe(false);
});

test('a command is told its port or prints it, and its death is a crash with its stderr', SLOW, async () => {
  const sandbox = new Sandbox({
    'server.cjs': `
      const [port = 0] = process.argv.slice(2);
      const server = require('node:net').createServer((socket) => {
        socket.on('error', () => { if (!port) { console.error('out of luck'); process.exit(3); } });
        (${lines})(socket);
      }).listen(Number(port), '127.0.0.1', () => port || console.log('Listening on port', server.address().port));`,
    'subjects.mjs': `
      const server = (...args) => ({ transport: 'tcp', command: [process.execPath, 'server.cjs', ...args] });
      export default [
        { name: 'told', format: 'line', server: server('{port}') },
        { name: 'prints', format: 'line', server: server() },
        { name: 'elsewhere', absent: 'it needs a toolchain', server: server() },
      ];`,
  });
  const { result } = await sandbox.run('run', 'subjects.mjs', ...QUICK);
  expect(result.subjects.map(({ status }) => status)).toEqual(['passed', 'failed', 'not-run']);
  expect(result.findings).toMatchObject([
    { kind: 'crash', audit: 'abort', summary: 'the server exited with code 3. Its stderr: out of luck' },
  ]);
});

test('a running server that dies is a crash, and one that refuses from the start ends the run', SLOW, async () => {
  const server = createServer((socket) => lines(socket.on('error', () => server.close()))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const sandbox = new Sandbox({ 's.mjs': subject({ transport: 'tcp', port: (server.address() as AddressInfo).port }) });
  const died = await sandbox.run('run', 's.mjs', ...QUICK).finally(() => server.close());
  expect(died.result.findings).toMatchObject([{ kind: 'crash', summary: expect.stringContaining('got were 61') }]);
  const refused = await sandbox.run('run', 's.mjs');
  expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining('nothing listens on tcp port')]);
});

test.each([
  [{ transport: 'tcp' }, 'exactly one of "start", "command" and "port"'],
  [{ transport: 'udp', command: ['server'] }, 'leave out "format"'],
  [{ transport: 'tcp', command: [process.execPath, '-e', 'process.exit(4)'] }, 'the server exited with code 4'],
])('the server %j is refused in words', SLOW, async (server, words) => {
  const { code, stderr, stdout } = await new Sandbox({ 's.mjs': subject(server) }).run('run', 's.mjs');
  expect([code, stderr + stdout]).toEqual([2, expect.stringContaining(words)]);
});
