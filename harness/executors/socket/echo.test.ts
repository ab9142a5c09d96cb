import { expect, test } from 'vitest';
import { validateSubject } from '../../subjects/validate.ts';
import { echoOf, upToAmbiguity } from './echo.ts';

const [{ space }] = validateSubject({ name: 'toy', format: 'line', decoder() {} });
const echo = (style) => echoOf(style, space.format, { maxLength: 2 });

test.each([
  ['raw', 'ab'],
  ['framed', 'ab\n'],
  ['length-prefixed', '\0\0\0\x02ab'],
])('a %s echo of "ab" is %j', (style, wire) => {
  expect(String(echo(style).write(Buffer.from('ab')))).toBe(wire);
});

test.each([
  ['raw', '', [], false],
  ['raw', 'a\nb', ['a\nb'], false],
  ['framed', 'a\npast the limit\n', ['a', 'past the limit'], false],
  ['framed', 'a\nb', ['a'], true],
  ['length-prefixed', '\0\0\0\x01a\0\0\0\0', ['a', ''], false],
  ['length-prefixed', '\0\0\0\x01a\0\0', ['a'], true],
  ['length-prefixed', '\0\0\0\x02a', [], true],
])('the %s reply %j holds %j, broken: %s', (style, reply, frames, broken) => {
  const read = echo(style).read(Buffer.from(reply));
  expect([read.frames.map(String), read.broken]).toEqual([frames, broken]);
});

test('the result is open from the first frame that would come back as another', () => {
  const events = [{ frame: 'a' }, { frame: 'b\r' }, { frame: 'c' }];
  expect(upToAmbiguity(echo('framed'), events)).toEqual([{ frame: 'a' }, { unspecified: true }]);
  expect(upToAmbiguity(echo('length-prefixed'), events)).toEqual(events);
});
