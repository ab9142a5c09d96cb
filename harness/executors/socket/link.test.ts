import { once } from 'node:events';
import { expect, test } from 'vitest';
import { Refused } from './endpoint.ts';
import { addressOf, tcpServer } from './fixtures/serve.ts';
import { Link } from './link.ts';

const LONG_MS = 10_000;
const linkTo = async (...args) => Link.open(addressOf(await tcpServer(...args)));

test('a link gathers what comes back, and sees the server close', async () => {
  const link = await linkTo((socket) => socket.pipe(socket));
  for (const text of ['a', 'bc']) link.write(Buffer.from(text));
  expect([await link.receive(3, LONG_MS), await link.finish(LONG_MS)]).toEqual([true, true]);
  expect([String(link.received), link.overdue, link.broken]).toEqual(['abc', false, false]);
});

test('a server that neither answers nor closes is overdue', async () => {
  const link = await linkTo((socket) => socket.resume().unref(), true);
  expect([await link.receive(1, 10), await link.finish(10), link.overdue]).toEqual([false, false, true]);
});

test('a reset ends the wait, and is told from an orderly close', async () => {
  const link = await linkTo((socket) => socket.on('data', () => socket.resetAndDestroy()));
  link.write(Buffer.from('a'));
  expect([await link.receive(1, LONG_MS), link.broken, link.overdue]).toEqual([false, true, false]);
});

test('a reply without end is a hang', async () => {
  const link = await linkTo((socket) => socket.write(Buffer.alloc(65 * 2 ** 20)));
  await link.receive(Number.POSITIVE_INFINITY, LONG_MS);
  expect(() => link.received).toThrow('sent over 64 MiB');
});

test('a server that has stopped refuses', async () => {
  const server = await tcpServer(() => {});
  const address = addressOf(server);
  await once(server.close(), 'close');
  await expect(Link.open(address)).rejects.toBeInstanceOf(Refused);
});
