import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

const SUBJECT = `import { appendFileSync } from 'node:fs';
appendFileSync('at-load', Math.random() + '\\n');
let left = 2;
export default { name: 's', samples: ['ab'], decoder(_, { emit }) {
  if (left-- > 0) appendFileSync('in-cases', Math.random() + '\\n');
  return { write: (chunk) => chunk.forEach((byte) => emit(Buffer.of(byte))) };
} };`;

test('the cases of two runs draw the same random numbers, and their modules do not', async () => {
  const [first, second] = [0, 1].map(() => new Sandbox({ 's.mjs': SUBJECT }));
  for (const box of [first, second]) await box.run('run', 's.mjs', '--checks', 'segmentation', '--effort', '0.01');
  expect(new Set(first.read('in-cases').trim().split('\n')).size).toBe(2);
  expect(second.read('in-cases')).toBe(first.read('in-cases'));
  expect(second.read('at-load')).not.toBe(first.read('at-load'));
});
