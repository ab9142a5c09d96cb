import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { xml } from './format.ts';

const resultOf = (text) => xml.model(Buffer.from(text), {}, { prolog: 'attach', doctype: 'prolog' });
const parse = (text) => () => new SaxesParser({ xmlns: true }).write(text).close();

test.each([
  '<a xmlns:n=""/>',
  '<a xmlns:n=" "/>',
  '<xmlns:a/>',
  '<a xmlns:xml="u"/>',
  '<a xmlns:xmlns="u"/>',
  '<a xmlns="http://www.w3.org/2000/xmlns/"/>',
  '<a xmlns:n="http://www.w3.org/XML/1998/namespace"/>',
  '<a xmlns:n="http://www.w3.org/XML/1998/namespac&#101;"/>',
  '<a xmlns:m="u" xmlns:n="u"><b m:c="" n:c=""/></a>',
])('a parser that knows namespaces is free to reject %s', (text) => {
  expect(parse(text)).toThrow();
  expect(resultOf(text)).toEqual([{ unspecified: true }]);
});

test.each([
  '<n:a xmlns:n="urn:n" xml:lang="en"/>',
  '<a xmlns=""/>',
  '<a xmlns:xml="http://www.w3.org/XML/1998/namespace"/>',
  '<a xmlns:m="u" xmlns:n="u"><b xmlns:n="v" m:c="" n:c=""/></a>',
])('%s is still a frame', (text) => {
  expect(parse(text)).not.toThrow();
  expect(resultOf(text)).toMatchObject([{ frame: Buffer.from(text) }]);
});
