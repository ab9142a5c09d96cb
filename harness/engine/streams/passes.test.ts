import { expect, test } from 'vitest';
import { validateSubject } from '../../subjects/validate.ts';
import { shrink } from '../shrink.ts';
import { passesFor } from './passes.ts';

test('a fault that needs input just past a large limit shrinks with the limit', async () => {
  const [{ space }] = validateSubject({ name: 'a', format: 'json', varies: ['maxLength'], decoder() {} });
  const input = Buffer.from(`["${'a'.repeat(1000)}"]{}`);
  const best = await shrink(
    { role: 'decode', options: { maxLength: input.length - 1 }, input, ends: [input.length] },
    {
      passes: passesFor(space, {}, () => []),
      fails: async ({ input, options }) => /^\["a*"\]\{\}$/.test(input) && input.length === options.maxLength + 1,
      key: ({ input, ends, options }) => JSON.stringify([input.toString(), ends, options]),
      cost: () => 1,
      budget: 5000,
    },
  );
  expect(best.input.length).toBeLessThanOrEqual(17);
});
