import { expect, test } from 'vitest';
import { Dictionary } from './dictionary.ts';

test('a character and the Latin-1 byte of the same number are two tokens, and only the staple outlasts newer ones', () => {
  const dictionary = new Dictionary();
  const held = () => dictionary.tokens.map((token) => token.toString('hex'));
  dictionary.learn([Buffer.of(0xe9)]);
  expect(held()).toEqual(expect.arrayContaining(['e9', 'c3a9']));
  dictionary.learn(Array.from({ length: 600 }, (_, index) => Buffer.from(`token ${index}`)));
  expect(held()).toEqual(expect.arrayContaining(['c3a9', 'e282ac', 'f09f9880', 'efbbbf']));
  expect(held()).not.toContain('e9');
});
