import { expect, test } from 'vitest';
import { lowerCounts } from '../engine/streams/counts.ts';
import { chunksOf, fromChunks } from './case.ts';
import { edit, ranges } from './edit.ts';

const caseOf = (text, role = 'decode') => ({
  role,
  options: {},
  ...fromChunks(text.split('|').map((chunk) => Buffer.from(chunk))),
});
const spelled = (edited) => chunksOf(edited).join('|');

test.each([
  ['ab|cd', 0, 1, '', 'b|cd'],
  ['ab|cd', 1, 3, '', 'a|d'],
  ['ab|cd|ef', 2, 4, '', 'ab|ef'],
  ['ab||cd', 0, 1, '', 'b||cd'],
  ['ab|cd', 0, 1, 'xyz', 'xyzb|cd'],
  ['ab|cd', 4, 4, 'e', 'ab|cde'],
])('cuts of %s stay with their bytes when %i to %i becomes "%s"', (before, from, to, text, after) => {
  expect(spelled(edit(caseOf(before), [{ from, to, bytes: Buffer.from(text) }]))).toBe(after);
});

test('an encoder keeps a message that becomes empty', () => {
  expect(spelled(edit(caseOf('a|b', 'encode'), [{ from: 0, to: 1 }]))).toBe('|b');
});

test.each([1, 12, 13, 64])('ranges of %i items stay inside, and offer each item alone', (length) => {
  const all = [...ranges(length)];
  expect(all.filter(([from, to]) => from < 0 || from >= to || to > length)).toEqual([]);
  expect(new Set(all.filter(([from, to]) => to - from === 1).map(([from]) => from)).size).toBe(length);
});

test.each([
  ['$12\r\nhello, world|\r\n', '$0\r\n|\r\n'],
  ['\x03ab|c', '\x02b|c'],
])('a guessed length is lowered together with its body', (before, after) => {
  expect([...lowerCounts(caseOf(before))].map(spelled)).toContain(after);
});
