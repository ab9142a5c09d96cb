import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { fromChunks } from '../../core/case.ts';
import { validateSubject } from '../../subjects/validate.ts';
import { LocalExecutor } from './executor.ts';

async function framesOf(form: () => object, ...chunks: string[]): Promise<string[]> {
  const [subject] = validateSubject({ name: 'a', samples: ['a'], decoder: form });
  const input = fromChunks(chunks.map((chunk) => Buffer.from(chunk, 'latin1')));
  const trial = { test: { role: 'decode', options: {}, ...input }, expected: undefined };
  const { events, fault } = await new LocalExecutor(subject, 'decode').run(trial, 'patient');
  return [...events.map((event) => String(event.frame ?? event.message)), ...(fault ? [fault.summary] : [])];
}

async function* each(source) {
  for await (const chunk of source) yield chunk;
}

test.each([
  ['stream', { open: each }],
  ['web', { open: (source) => Readable.fromWeb(source, { objectMode: true }) }],
  ['iterable', { open: each }],
  ['file', { read: (file) => [file.read(5)].find((bytes) => bytes.length) }],
])('a reader of a %s gets the cuts as short reads', async (from, form) => {
  expect(await framesOf(() => ({ from, ...form }), 'ab', 'c')).toEqual(['ab', 'c']);
});

test('a parser of text gets whole characters, and what its end returns is a frame', async () => {
  const parser = { feed: async (text) => [...text], flush: () => 'end' };
  expect(await framesOf(() => ({ parser, feed: 'feed', end: 'flush', text: true }), '\xc3', '\xa9')).toEqual([
    'é',
    'end',
  ]);
});

test('a method that the parser lacks is named', async () => {
  await expect(framesOf(() => ({ parser: {}, feed: 'push' }), 'a')).rejects.toThrow(/feed: .* no method push/);
});
