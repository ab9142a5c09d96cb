import { expect, test } from 'vitest';
import { chunksOf } from '../../core/case.ts';
import { halfCharacters } from './richer-inputs.ts';

test('each word of a sample ends in half a character once, with more input after the cut', () => {
  const specimens = [{ sample: Buffer.from('\x02ab\x02cd'), ends: [3, 6] }];
  const cut = [...halfCharacters({ space: { base: {} } }, { specimens })].map(({ input, deliveries }) =>
    chunksOf({ input, ends: deliveries[1].ends }).map((chunk) => chunk.toString('hex')),
  );
  expect(cut).toEqual([
    ['0261c3', '026364026162026364'],
    ['0261620263c3', '026162026364'],
  ]);
});
