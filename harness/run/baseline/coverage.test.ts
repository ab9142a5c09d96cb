import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

const decoder = (
  types,
  more = '',
) => `const NAMES = ${JSON.stringify(Object.fromEntries(types.map((type) => [type, 'known'])))};
export const decoder = (_, { emit }) => ({ write(chunk) {
  for (const type of chunk) {
    ${more}
    emit(NAMES[type].toUpperCase() + type);
  }
} });`;
const subject = (...samples) =>
  `import { decoder } from './decoder.mjs'; export default { name: 'acme', decoder, samples: ${JSON.stringify(samples.map((hex) => ({ hex })))} };`;
const FLAGS = ['s.mjs', '--checks', 'segmentation,properties', '--effort', '0.05'];

test.each([
  ['malformed input', ['01', '02']],
  ['another sample', ['01', '02', '03']],
])('a crash on a sample is new, though the baseline has the same line crash on %s', async (_, samples) => {
  const box = new Sandbox({ 'decoder.mjs': decoder([1, 2]), 's.mjs': subject(...samples) });
  expect((await box.run('baseline', ...FLAGS)).result.findings).toMatchObject([{ kind: 'crash' }]);
  expect((await box.run('run', ...FLAGS)).code).toBe(0);
  box.write('decoder.mjs', decoder([1]));
  const { code, result } = await box.run('run', ...FLAGS);
  expect(code).toBe(1);
  expect(result.findings.filter(({ known }) => !known)).toMatchObject([{ kind: 'crash', chunks: ['02'] }]);
});

test('a baseline covers other crashes on malformed input until the code changes', async () => {
  const tripping = decoder([1, 2], 'if (type === 0x77) null.first;');
  const box = new Sandbox({ 'decoder.mjs': tripping, 's.mjs': subject('0102') });
  await box.run('baseline', ...FLAGS);
  // As if the seed of the baseline had met only one of them.
  const baseline = JSON.parse(box.read('framecheck.baseline.json'));
  expect(baseline.subjects[0].known.splice(1)).toHaveLength(1);
  box.write('framecheck.baseline.json', JSON.stringify(baseline));
  expect((await box.run('run', ...FLAGS, '--seed', '2')).result).toMatchObject({ verdict: 'pass', findings: [{}, {}] });
  box.write('decoder.mjs', tripping.replace('0x77', '0x77 || type === 0x78'));
  expect((await box.run('run', ...FLAGS, '--seed', '2')).code).toBe(1);
});
