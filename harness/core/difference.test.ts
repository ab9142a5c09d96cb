import { expect, test } from 'vitest';
import { fromHex, join, toBuffer } from './bytes.ts';
import { describeDifference } from './difference.ts';
import { describeSegments } from './segments.ts';

test.each([
  ['abc', 'abcxy', '2 bytes appended'],
  ['abc', 'xabc', '1 byte prepended'],
  ['abc', 'axbc', '1 byte inserted at offset 1'],
  ['abc', 'abc\0\0\0', '3 bytes appended, all zero'],
  ['abcd', 'abcbcd', '2 bytes before offset 3 repeated'],
  ['abc', 'ab', '1 byte lost from the end'],
  ['abc', 'c', '2 bytes lost from the start'],
  ['abc', 'ac', '1 byte lost at offset 1'],
  ['abc', 'axc', '1 byte at offset 1 changed'],
  ['abc', 'axyc', '1 byte at offset 1 became 2 bytes'],
])('%j as %j is "%s"', (expected, actual, words) => {
  expect(describeDifference(toBuffer(expected), toBuffer(actual))).toBe(words);
});

test('a known prefix is named, even when the content starts like it', () => {
  const content = fromHex('ac 01 02');
  expect(describeDifference(content, join(fromHex('aced0005'), Buffer.alloc(25, 7), content))).toBe(
    '29 bytes prepended, beginning with the Java serialization magic `aced0005`',
  );
});

test.each([
  [
    'ab|cd|ef|g',
    'ab ab cd ab cd ef ab cd ef g',
    'segment 1 delivered 4 times, segment 2 delivered 3 times, segment 3 delivered 2 times',
  ],
  ['ab|cd|ef', 'ab ef', 'segment 2 lost'],
  ['ab||cd', 'ab cd cd', 'segment 3 delivered 2 times'],
  ['ab|cd', 'ab cx', undefined],
  ['ab|cd', 'ab cd', undefined],
])('%s delivered as %s is %s', (chunks, output, words) => {
  expect(describeSegments(chunks.split('|').map(toBuffer), toBuffer(output.replaceAll(' ', '')))).toBe(words);
});
