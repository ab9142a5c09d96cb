import { expect, test } from 'vitest';
import { shown, trial } from '../local/fixtures/drive.ts';
import { executorOf, tcpServer } from './fixtures/serve.ts';

const echo = (socket) => socket.pipe(socket);

/** Echoes whole lines. What is left over stays in `state`. */
function lines(socket, state = { held: '' }) {
  socket.on('data', (bytes) => {
    const whole = (state.held + bytes).split('\n');
    state.held = whole.pop();
    for (const line of whole) socket.write(`${line}\n`);
  });
}

test('each case gets its own connection, and its frames are read from the reply', async () => {
  const executor = await executorOf(await tcpServer(lines));
  const transcripts = await executor.runAll([trial(['a\nb', 'c\nrest'], {}, ['a', 'bc']), trial(['d\n'], {}, ['d'])]);
  expect(transcripts.map(shown)).toEqual([['a@2', 'bc@2'], ['d@1']]);
  expect(transcripts[0]).toMatchObject({ untimed: true, hidesErrors: true, timedOut: false });
});

test('a server that is started in the worker sees the cuts', async () => {
  const server = await tcpServer((socket) => socket.on('data', (bytes) => socket.write(`${bytes}\n`)));
  const executor = await executorOf(server, { start: () => server });
  expect(shown(await executor.run(trial(['a', 'b'], {}, ['a', 'b']), 'patient'))).toEqual(['a@2', 'b@2']);
});

test('a reply that ends inside a frame is a fault', async () => {
  const executor = await executorOf(await tcpServer(echo));
  expect((await executor.run(trial(['a\nb'], {}, ['a']), 'quick')).fault).toMatchObject({ site: 'echo' });
});

test('a missing frame marks the transcript as one to run again', async () => {
  const executor = await executorOf(await tcpServer((socket) => socket.resume()));
  expect(await executor.run(trial(['a\n'], {}, ['a']), 'quick')).toMatchObject({ events: [], timedOut: true });
});

test('a second connection shows state that a server shares', async () => {
  const state = { held: '' };
  const executor = await executorOf(await tcpServer((socket) => lines(socket, state)));
  const transcript = await executor.run(trial(['a\n'], { interleaved: [Buffer.from('X')] }, ['a']), 'patient');
  expect(shown(transcript)).toEqual(['Xa@1']);
});

test.each([
  ['abort', false, undefined],
  ['abort', true, 'next-connection'],
  ['close', true, 'next-connection'],
])('after an %s inside a frame, a server with shared state %s has the fault %s', async (ending, shares, site) => {
  const state = { held: '' };
  const executor = await executorOf(await tcpServer((socket) => lines(socket, shares ? state : undefined)));
  expect((await executor.run(trial(['half'], { ending }), 'patient')).fault?.site).toBe(site);
});

test('calibration learns that a server closes when we do', async () => {
  const executor = await executorOf(await tcpServer(echo));
  executor.timing = { ...executor.timing, sync: false };
  await executor.calibrate(trial(['a\n'], {}, [['a', 2]]));
  expect(executor.timing.sync).toBe(true);
});

test('the death of a server is put down to the case that caused it', async () => {
  const server = await tcpServer((socket) => echo(socket).on('data', () => server.close()));
  const executor = await executorOf(server);
  await expect(executor.run(trial(['a', '\n'], {}, ['a']), 'quick')).rejects.toMatchObject({
    fault: { kind: 'crash', site: 'server', summary: expect.stringContaining('61 | 0a') },
  });
});

test.each([
  [() => Promise.reject(new Error('no parts')), 'it threw: no parts'],
  [() => 'soon', 'expected a port or a listening server'],
])('a start function that gives no server is refused in words', async (start, words) => {
  await expect(executorOf(await tcpServer(echo), { start })).rejects.toThrow(words);
});

test('a server that resets every connection has not died', async () => {
  const executor = await executorOf(await tcpServer((socket) => socket.resetAndDestroy()));
  expect((await executor.run(trial(['a\n'], {}, ['a']), 'quick')).events).toEqual([]);
});
