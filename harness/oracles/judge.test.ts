import { expect, test } from 'vitest';
import { prepare } from '../core/expectation.ts';
import { judge } from './judge.ts';

const frame = (text, after = 0) => ({ frame: Buffer.from(text), after });
const error = (name, after = 0, more = {}) => ({ error: name, message: 'no', after, ...more });
const kindOf = (expected, events, { joined = false, stops = true, ...transcript } = {}) =>
  judge(prepare(expected, { joined, stops }), { events, lossy: false, ...transcript }, [2, 4])?.kind;

const [a, b, long] = [{ frame: 'a', due: 2 }, { frame: 'b', due: 4 }, { error: 'too-long' }];

test.each([
  ['the right frames', [a, b], [frame('a'), frame('b', 1)], undefined],
  ['a string for its UTF-8', [{ frame: Buffer.of(0xc3, 0xa9) }], [{ frame: 'é', after: 0 }], undefined],
  ['U+FFFD for a stray byte', [{ frame: Buffer.of(0xff) }], [{ frame: '\ufffd', after: 0 }], 'wrong-output'],
  ['a lost frame', [a, b], [frame('a')], 'wrong-output'],
  ['an extra frame', [a], [frame('a'), frame('')], 'wrong-output'],
  ['merged frames', [a, b], [frame('ab')], 'wrong-output'],
  ['a frame held for a chunk', [a], [frame('a', 1)], 'late-frame'],
  ['a frame held to the end', [b], [frame('b', 2)], 'late-frame'],
  ['a frame with no deadline', [{ frame: 'a' }], [frame('a', 2)], undefined],
  ['a late frame, then a wrong one', [a, b], [frame('a', 1), frame('c', 1)], 'wrong-output'],
  ['no error where one is due', [long], [], 'missed-error'],
  ['an error without a class', [long], [error('any')], undefined],
  ['an error of another class', [long], [error('corrupt')], 'wrong-output'],
  ['an error on good input', [a], [error('any')], 'spurious-error'],
  ['a crash on good input', [a], [error('any', 0, { crash: true })], 'crash'],
  ['an optional frame left out', [{ frame: '', optional: true }, a], [frame('a')], undefined],
  ['anything after unspecified', [a, { unspecified: true }], [frame('a'), error('any')], undefined],
])('judges %s', (_, expected, events, kind) => {
  expect(kindOf(expected, events)).toBe(kind);
});

test('only a decoder that resumes owes the frames after an error', () => {
  expect(kindOf([long, b], [error('any')])).toBeUndefined();
  expect(kindOf([long, b], [error('any')], { stops: false })).toBe('wrong-output');
});

test('a lossy API may drop frames of the chunk that fails, but none of an earlier chunk', () => {
  expect(kindOf([a, long], [error('any')])).toBe('wrong-output');
  expect(kindOf([a, long], [error('any')], { lossy: true })).toBeUndefined();
  expect(kindOf([a, long], [error('any', 1)], { lossy: true })).toBe('wrong-output');
});

test('joined output is compared as one stream', () => {
  expect(kindOf([a, b], [frame('ab')], { joined: true })).toBeUndefined();
  expect(kindOf([a, b], [frame('a')], { joined: true })).toBe('wrong-output');
});
