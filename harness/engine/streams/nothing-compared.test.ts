import { expect, test } from 'vitest';
import { checkSubject } from '../../index.ts';

const bytes = (_, { emit }) => ({ write: (chunk) => chunk.forEach((type) => void emit({ type })) });
const check = (fields) =>
  checkSubject({ name: 'a', samples: ['ab'], decoder: bytes, ...fields }, { checks: ['segmentation'], effort: 0.01 });

test.each([
  ['returns nothing for each frame', (frames) => frames.map(() => undefined)],
  ['names a field that no frame has', (frames) => frames.map(({ kind }) => ({ kind }))],
  ['drops every frame', () => []],
])('a normalize that %s leaves nothing to compare', async (_, normalize) => {
  await expect(check({ normalize })).rejects.toThrow('leaves nothing to compare');
});

test('a normalize that keeps a field is fine', async () => {
  expect((await check({ normalize: (frames) => frames.map(({ type }) => type) })).verdict).toBe('pass');
});

test('a decoder whose output no input changes has not been tested', async () => {
  const ending =
    (last) =>
    (_, { emit }) => {
      let size = 0;
      return {
        write(chunk) {
          size += chunk.length;
        },
        end: () => emit(last(size)),
      };
    };
  await expect(check({ decoder: ending(() => 'done') })).rejects.toThrow('no input changes its output');
  expect((await check({ decoder: ending(String) })).verdict).toBe('pass');
});
