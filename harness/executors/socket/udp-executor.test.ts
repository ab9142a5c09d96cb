import { expect, test } from 'vitest';
import { trial } from '../local/fixtures/drive.ts';
import { executorOf, udpServer } from './fixtures/serve.ts';

const frames = ({ events }) => events.map(({ frame }) => String(frame));

test('each chunk is a datagram: none if it is empty, several if it is too long', async () => {
  const executor = await executorOf(await udpServer((text) => [text]));
  const transcript = await executor.run(trial(['a', '', 'bcd'], { options: { maxLength: 2 } }), 'quick');
  expect([frames(transcript), transcript.timedOut, transcript.fault]).toEqual([['a', 'bc', 'd'], false, undefined]);
});

test('a datagram that is lost once is sent again', async () => {
  let heard = 0;
  const executor = await executorOf(await udpServer((text) => (text === 'x' && heard++ === 0 ? [] : [text])));
  await executor.calibrate(trial(['a']));
  expect(frames(await executor.run(trial(['x', 'y']), 'patient'))).toEqual(['x', 'y']);
});

test('a datagram that is never answered ends the case', async () => {
  const executor = await executorOf(await udpServer((text) => (text === 'x' ? [] : [text])));
  await executor.calibrate(trial(['a']));
  expect(await executor.run(trial(['x', 'y']), 'quick')).toMatchObject({ events: [], timedOut: true });
});

test('a second reply to one datagram is recorded', async () => {
  const executor = await executorOf(await udpServer((text) => [text, 'again']));
  expect(frames(await executor.run(trial(['x']), 'patient'))).toEqual(['x', 'again']);
});

test.each([
  ['xbc', '2 bytes of one datagram carried into the end of the next'],
  ['cx', '1 byte of one datagram carried into the start of the next'],
  ['xyz', undefined],
])('after "abc", the reply %j to "x" is explained as: %s', async (reply, summary) => {
  const executor = await executorOf(await udpServer((text) => [text === 'x' ? reply : text]));
  expect((await executor.run(trial(['abc', 'x']), 'quick')).fault?.summary).toBe(summary);
});

test('a server that has stopped is a crash', async () => {
  const server = await udpServer((text) => [text]);
  const executor = await executorOf(server);
  server.close();
  await expect(executor.run(trial(['x']), 'quick')).rejects.toMatchObject({ fault: { kind: 'crash', site: 'server' } });
});
