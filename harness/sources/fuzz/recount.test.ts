import { expect, test } from 'vitest';
import { edit } from '../../core/edit.ts';
import { recounted } from './recount.ts';

function replacing(text: string, had: string, wished: string) {
  const input = Buffer.from(text, 'latin1');
  const from = input.indexOf(had);
  return [...recounted(input, { from, to: from + had.length, bytes: Buffer.from(wished) })].map((edits) =>
    edit({ role: 'decode', options: {}, input, ends: [input.length] }, edits).input.toString('latin1'),
  );
}

test.each([
  ['before the field', '\x01\x05hello\x02\x00', ['\x01\x02OK\x02\x00']],
  ['of two bytes, before a type', '\x00\x06\x01hello', ['\x00\x03\x01OK']],
  ['that counts itself', 'Q\x00\x00\x00\x0ahello\x00', ['Q\x00\x00\x00\x07OK\x00']],
  ['inside another', '\x30\x07\x00\x05hello', ['\x30\x07\x00\x02OK', '\x30\x04\x00\x02OK']],
  ['nowhere, in text', 'say hello\r\n', []],
])('a length %s', (_, text, wanted) => {
  expect(replacing(text, 'hello', 'OK')).toEqual(wanted);
});

test('a word of the same size changes no length', () => {
  expect(replacing('\x05hello', 'hello', 'world')).toEqual([]);
});
