import { expect, test } from 'vitest';
import { packBatch, unpackBatch } from './last-batch.ts';

test('a batch comes back as it was, with what sets a case apart from its neighbours', () => {
  const plain = { role: 'decode', options: {}, input: Buffer.from('abc'), ends: [3] };
  const batch = [
    plain,
    { ...plain, ends: [0, 1, 3] },
    { ...plain, view: true },
    { ...plain, ends: [2, 3] },
    { ...plain, role: 'encode' },
    { ...plain, options: { maxLength: 1 } },
    { ...plain, input: Buffer.alloc(0), ends: [] },
  ];
  expect(unpackBatch(packBatch(batch))).toEqual(batch);
});
