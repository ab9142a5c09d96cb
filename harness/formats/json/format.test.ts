import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { partitions } from '../../core/cuts.ts';
import { shortInputs } from '../../sources/checks/inputs.ts';
import { json } from './format.ts';
import { readJson } from './grammar.ts';
import { jsonSyntax } from './syntax.ts';

const { document } = jsonSyntax('refuse');

function parses(bytes) {
  try {
    return isUtf8(bytes) && typeof JSON.parse(bytes.toString()) === 'object';
  } catch {
    return false;
  }
}

test('the model takes a damaged document for one value exactly when JSON.parse does', () => {
  const damaged = fc.tuple(document, fc.nat(), fc.constantFrom(...'{}[]",:\\ 0-.eu\n\x01'));
  for (const [text, place, char] of fc.sample(damaged, { seed: 1, numRuns: 2000 })) {
    const input = Buffer.from(text);
    input[1 + (place % (input.length - 1))] = char.charCodeAt(0);
    const { pieces, rest } = readJson(input, false, {});
    expect(pieces.length === 1 && !pieces[0].unfinished && rest.length === 0, `${input}`).toBe(parses(input));
  }
});

test('every beginning of a document is unfinished, and not broken', () => {
  for (const text of fc.sample(document, { seed: 1, numRuns: 100 })) {
    const characters = [...text];
    for (let length = 1; length < characters.length; length++) {
      const start = characters.slice(0, length).join('');
      expect(readJson(Buffer.from(start), false, {}).pieces, start).toMatchObject([{ unfinished: true }]);
    }
  }
});

test('the alphabet reaches three objects, cut after the first and inside the last', () => {
  expect(Array.from(shortInputs({ space: { format: json } }, {}, 1400), String)).toContain('{}{}{}');
  expect(Array.from(partitions(6), ({ ends }) => ends.join())).toContain('2,5,6');
});
