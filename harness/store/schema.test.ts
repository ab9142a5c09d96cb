import { expect, test } from 'vitest';
import { parseBaseline } from './baseline-file.ts';
import { parseJson } from './json-file.ts';
import { parseVectors } from './vector-file.ts';

test.each([
  ['vectors', (list) => parseVectors({ schemaVersion: 1, format: 'line', vectors: list }, 'v.json')],
  ['subjects', (list) => parseBaseline({ schemaVersion: 1, subjects: list })],
])('reading %s stops at the first flaw', (field, read) => {
  let looks = 0;
  const later = new Proxy({}, { get: () => void looks++ });
  expect(() => read([{}, ...Array(100).fill(later)])).toThrow(`${field}[0].`);
  expect(looks).toBe(0);
});

test('a merge conflict is named, with its line', () => {
  const text = '{\r\n<<<<<<< HEAD\r\n"a": 1\r\n=======\r\n"a": 2\r\n>>>>>>> topic\r\n}';
  expect(() => parseJson(Buffer.from(text))).toThrow('line 2, column 1: "<<<<<<<" marks a merge conflict');
});
