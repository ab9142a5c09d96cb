import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { ROOT, Sandbox } from '../cli/fixtures/sandbox.ts';

const built = (path) => JSON.stringify(pathToFileURL(join(ROOT, 'dist/harness', path)).href);
const IMPORTS = `
  import { counters, countersUsed, enableInstrumentation, traceComparisons } from ${built('coverage/runtime.js')};
  import { placesOf } from ${built('coverage/stacks.js')};
  import { importDefault } from ${built('subjects/load.js')};`;

function outputOf(files, script) {
  const box = new Sandbox({ ...files, 'main.mjs': IMPORTS + script });
  return JSON.parse(execFileSync(process.execPath, ['main.mjs'], { cwd: box.folder, encoding: 'utf8' }));
}

it('instruments every kind of module that a subject loads, and none of the harness', () => {
  const output = outputOf(
    {
      'lib/node_modules/dep/index.js': '#!/usr/bin/env node\nmodule.exports = (x) => x === 1',
      'lib/a.cjs': `exports.a = (x) => require('dep')(x) || require('./b.ts').b(x) || require('./c.mjs').c(x);`,
      'lib/b.ts': 'export const b = (x: number) => x === 2;',
      'lib/c.mjs': 'export const c = (x) => x === 3;',
      'lib/d.cts': 'export = (x: number) => x === 4;',
      'lib/e.mjs': 'export const e = (x) => x === 5;',
      'library.mjs': `export { LineBasedFrameDecoder as default } from 'framecheck/reference';`,
      'harness.mjs': `export { defineSubject as default } from 'framecheck';`,
      's.ts': `import { a } from './lib/a.cjs'; import d from './lib/d.cts'; import { e } from './lib/e.mjs';
        interface Gone {}
        export default { all: (x: number) => a(x) || d(x) || e(x) || x === 6,
          spin(n: number) { while (n--); },
          stack: () => new Error() };`,
    },
    `enableInstrumentation();
    await importDefault('harness.mjs');
    const ofHarness = countersUsed();
    const { all, spin, stack } = await importDefault('s.ts');
    const pairs = await traceComparisons(async () => all(0));
    const ofSubject = countersUsed();
    counters.fill(0);
    spin(256);
    const most = Math.max(...counters.subarray(0, ofSubject));
    await importDefault('library.mjs');
    console.log(JSON.stringify({ ofHarness, pairs, most, ofLibrary: countersUsed() - ofSubject, stack: placesOf(stack()).map(({ file, line }) => file.replace(/.*[/\\\\]/, '') + ':' + line)[0] }));`,
  );
  expect(output.ofHarness).toBe(0);
  expect(output.pairs).toEqual([1, 2, 3, 4, 5, 6].map((magic) => [0, magic]));
  expect(output.most).toBe(255);
  expect(output.ofLibrary).toBeGreaterThan(500);
  expect(output.stack).toBe('s.ts:5');
});

it('loads no parser and changes no code unless it is enabled in time', () => {
  const output = outputOf(
    { 's.cjs': `module.exports = { f: (x) => x < 1, loaded: Object.keys(require.cache).join() };` },
    `const { f, loaded } = await importDefault('s.cjs');
    let late;
    try { enableInstrumentation(); } catch (error) { late = error.message; }
    console.log(JSON.stringify({ text: String(f), loaded, late }));`,
  );
  expect(output.text).toBe('(x) => x < 1');
  expect(output.loaded).not.toMatch(/acorn|esbuild|get-tsconfig/);
  expect(output.late).toContain('before the first subject');
});
