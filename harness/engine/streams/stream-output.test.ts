import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

const SUBJECTS = `import { createGunzip, gzipSync } from 'node:zlib';
const gunzip = { samples: [gzipSync('hello hello hello')], decoder: () => createGunzip() };
const upper = (change) => ({
  samples: ['né'], output: 'stream',
  decoder: () => async function* (chunks) { for await (const chunk of chunks) yield change(chunk); },
});
export default [
  { name: 'undeclared', ...gunzip },
  { name: 'gunzip', ...gunzip, output: 'stream' },
  { name: 'cuts characters', ...upper((chunk) => chunk.toString().toUpperCase()) },
];`;

test('without a format, output that is declared a stream may come in any pieces, but must have the same bytes', async () => {
  const { result } = await new Sandbox({ 'a.mjs': SUBJECTS }).run(
    'run',
    'a.mjs',
    '--checks',
    'segmentation',
    '--effort',
    '0.1',
  );
  expect(result.subjects.map(({ status }) => status)).toEqual(['failed', 'passed', 'failed']);
  expect(result.findings[0].hint).toContain("output: 'stream'");
  expect(result.findings.at(-1)).toMatchObject({ subject: 'cuts characters', chunks: ['c3', 'a9'] });
});
