import { expect, test } from 'vitest';
import { edit } from '../core/edit.ts';
import { withFieldLengths, withFrameLength } from './possible-lengths.ts';

function replacing(text: string, had: string, wished: string) {
  const input = Buffer.from(text, 'latin1');
  const from = input.indexOf(had);
  return [...withFieldLengths(input, { from, to: from + had.length, bytes: Buffer.from(wished) })].map((edits) =>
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

test.each([
  ['counts the rest', '\x01\x03abc', '\x01\x04abcd'],
  ['counts itself, and looks like a letter', `Q\0\0\0\x24${'a'.repeat(32)}`, `Q\0\0\0\x25${'a'.repeat(32)}d`],
  ['is in digits', '9:aaaaaaaaa', '10:aaaaaaaaad'],
  ['has two bytes', `\x01\xff${'a'.repeat(511)}`, `\x02\x00${'a'.repeat(511)}d`],
  ['is not there', 'A'.repeat(62), `${'A'.repeat(62)}d`],
])('a frame grows with a length that %s', (_, text, wanted) => {
  const input = Buffer.from(text, 'latin1');
  const edits = withFrameLength(input)({ from: input.length, to: input.length, bytes: Buffer.from('d') });
  expect(edit({ role: 'decode', options: {}, input, ends: [] }, edits).input.toString('latin1')).toBe(wanted);
});
