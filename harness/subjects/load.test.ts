import { expect, it } from 'vitest';
import { LINES, moduleOf, vectorsOf } from '../cli/fixtures/lines.ts';
import { Sandbox } from '../cli/fixtures/sandbox.ts';

const typescriptIn = (folder, manifest) => ({
  [`${folder}/package.json`]: JSON.stringify({ name: folder, ...manifest }),
  [`${folder}/lib/index.ts`]: `${LINES}\nexport { lines }; export interface Unused {}`,
  [`${folder}/named.ts`]: 'export enum Kind { One = 1 }\nexport class Named { constructor(readonly name: string) {} }',
  [`${folder}/s.ts`]: `
    import { defineSubject, type Subject } from 'framecheck';
    import { lines, Unused } from './lib';
    import { Kind, Named } from './named.js';
    import manifest from './package.json';
    export default defineSubject(lines(new Named(manifest.name + Kind.One).name)) satisfies Subject;`,
});

it('loads every kind of module, and the subjects, vectors and formats of a config', async () => {
  const box = new Sandbox({
    ...typescriptIn('typed', { type: 'module' }),
    ...typescriptIn('untyped', {}),
    'name.cts': "export const name: string = 'cts';",
    'a.cts': `import { name } from './name.cjs'; import split2 = require('split2'); ${LINES} export = lines(name + typeof split2);`,
    'b.cts': moduleOf("lines('cts default' as string)"),
    'c.cjs': `${LINES} module.exports = [lines('cjs')];`,
    'd.js': moduleOf("lines('js')"),
    'using.ts': `
      const log: string[] = [];
      { using held = { [Symbol.dispose]: () => log.push('disposed') }; log.push('used'); }
      ${moduleOf("lines(log.join(' '))")}`,
    'own/deep/lines.json': vectorsOf('ours'),
    'own/bytes.json': JSON.stringify({
      schemaVersion: 1,
      format: 'bytes',
      vectors: [{ id: 'two', reason: 'One each.', input: '0102', expect: [{ frame: '01' }, { frame: '02' }] }],
    }),
    'framecheck.config.ts': `
      import { defineConfig, defineFormat, fc } from 'framecheck';
      const format = defineFormat({
        name: 'bytes',
        model: (input) => [...input].map((byte) => ({ frame: Buffer.of(byte) })),
        generate: () => ({ valid: fc.uint8Array() }),
      });
      const decoder = (_options, { emit }) => ({ write: (chunk) => chunk.forEach((byte) => emit(Buffer.of(byte))) });
      export default defineConfig({
        subjects: ['typed/s.ts', 'untyped/s.ts', 'a.cts', 'b.cts', 'c.cjs', 'd.js', 'using.ts', { name: 'inline', format, decoder }],
        vectors: ['own'],
        checks: ['vectors'],
        effort: 0.05,
      });`,
  });
  const { code, stderr, result } = await box.run('run');
  expect(code, stderr).toBe(0);
  expect(result.subjects.map(({ name, status }) => `${name}: ${status}`)).toEqual(
    ['typed1', 'untyped1', 'ctsfunction', 'cts default', 'cjs', 'js', 'used disposed', 'inline'].map(
      (name) => `${name}: passed`,
    ),
  );
});

it('takes JSON subject files, and leaves the other JSON in a folder alone', async () => {
  const absent = (name) => ({ name, command: ['decoder'], absent: 'not built' });
  const box = new Sandbox({
    'subjects/one.json': Buffer.from(`\ufeff${JSON.stringify(absent('one'))}`, 'utf16le'),
    'subjects/list.json': `\ufeff${JSON.stringify([absent('two'), absent('three')])}`,
    'subjects/package.json': '{ "name": "mine" }',
    'subjects/tsconfig.json': '{ /* not JSON */ }',
    'broken/s.json': '{\n  "name": "a",\n  "command": ["a"]\n  "samples": []\n}',
  });
  const { result } = await box.run('run', 'subjects');
  expect(result.subjects.map(({ name }) => name).sort()).toEqual(['one', 'three', 'two']);
  const { code, stderr } = await box.run('run', 'broken');
  expect([code, stderr]).toEqual([2, expect.stringMatching(/s\.json: line 4, column 3: not valid JSON/)]);
});
