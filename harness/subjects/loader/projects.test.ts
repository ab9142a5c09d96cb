import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { ROOT, Sandbox } from '../../cli/fixtures/sandbox.ts';
import { PROJECTS } from './fixtures/projects.ts';

const built = (path) => JSON.stringify(pathToFileURL(join(ROOT, 'dist/harness/subjects', path)).href);

/** Runs `script` in a new process, which must end by itself, and gives the value of `output`. */
function outputOf(box, instrumented, script) {
  const main = `import { enableInstrumentation, instrumentedModules } from ${built('../coverage/runtime.js')};
    import { importDefault } from ${built('load.js')};
    import { stackOf } from ${built('../coverage/stacks.js')};
    if (${instrumented}) enableInstrumentation();
    const attempt = (file) => importDefault(file).catch((error) => error.message);
    const output = {};
    ${script}
    console.log(JSON.stringify(output));`;
  const options = { cwd: box.folder, input: main, encoding: 'utf8', timeout: 120_000 };
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module'], options));
}

describe('a project keeps its meaning', () => {
  const projects = Object.entries(PROJECTS);
  let output: unknown;
  beforeAll(() => {
    const files = projects.flatMap(([, { files }], index) =>
      Object.entries(files).map(([path, text]) => [`${index}/${path}`, text]),
    );
    const box = new Sandbox(Object.fromEntries(files));
    for (const [index, [, { links = {} }]] of projects.entries()) {
      for (const [from, to] of Object.entries(links)) {
        const [link, target] = [from, to].map((path) => join(box.folder, String(index), path));
        mkdirSync(dirname(link), { recursive: true });
        symlinkSync(target, link, 'junction');
      }
    }
    const entries = projects.map(([name, { entry = 's.ts' }], index) => [name, `${index}/${entry}`]);
    output = outputOf(
      box,
      true,
      `for (const [name, file] of ${JSON.stringify(entries)}) output[name] = await attempt(file);`,
    );
  });

  it.each(projects)('with %s', (name, { gives }) => expect(output[name]).toEqual(gives));
});

const THROWS = `interface Gone {
  a: 1;
}
enum Kind { A }
export class Parser {
  static first = new Parser();
  constructor(readonly kind = Kind.A) {}

  write(n: number): void {
    if (n > 1 && n < 9)
      throw new Error('bad');
  }
}
export default () => Parser.first.write(2);`;

it.each([false, true])(
  'shows the lines of the source, compiled here or built before (instrumented: %s)',
  (instrumented) => {
    const { code, map } = transformSync(THROWS, {
      loader: 'ts',
      format: 'cjs',
      sourcemap: true,
      minifyWhitespace: true,
      sourcefile: '../src/p.ts',
    });
    const box = new Sandbox({
      'm.mts': THROWS,
      'c.cts': THROWS,
      'src/p.ts': THROWS,
      'dist/p.cjs': `${code}//# sourceMappingURL=p.map`,
      'dist/p.map': map,
      'shipped/dist/p.cjs': `${code}//# sourceMappingURL=p.map`,
      'shipped/dist/p.map': map,
    });
    const output = outputOf(
      box,
      instrumented,
      `for (const file of ['m.mts', 'c.cts', 'dist/p.cjs', 'shipped/dist/p.cjs']) {
      try { (await importDefault(file))(); } catch (error) { output[file] = stackOf(error).slice(0, 2).map((line) => line.split(' ')[0]); }
    }
    output.modules = instrumentedModules();`,
    );
    expect(output).toMatchObject({
      'm.mts': ['m.mts:11', 'm.mts:14'],
      'c.cts': ['c.cts:11', 'c.cts:14'],
      'dist/p.cjs': ['src/p.ts:11', 'src/p.ts:14'],
      'shipped/dist/p.cjs': ['shipped/dist/p.cjs:1', 'shipped/dist/p.cjs:1'],
    });
    for (const file of instrumented ? ['m.mts', 'c.cts'] : []) {
      const { branches } = output.modules.find((module) => module.file.endsWith(file));
      expect(
        branches.filter(({ loadTime }) => !loadTime).map(({ fn, line, endLine }) => `${fn} ${line}-${endLine}`),
      ).toEqual([
        'Parser.constructor 7-7',
        'Parser.constructor 7-7',
        'Parser.write 9-12',
        'Parser.write 10-10',
        'Parser.write 10-10',
        'Parser.write 11-11',
        'Parser.write 10-10',
        'undefined 14-14',
      ]);
    }
    expect(output.modules.some(({ file }) => file.endsWith('src/p.ts'))).toBe(instrumented);
  },
);

it('says why and where a file does not load', () => {
  const box = new Sandbox({
    'throws.ts': 'type A = 1;\n\ntype B = 2;\nthrow new Error("no");',
    'outer.ts': `import './throws';`,
    'syntax.ts': 'type A = 1;\n\nconst = 2;',
    'syntax.json': '{\n "name": "a",\n}',
    'lost/tsconfig.json': '{ "extends": "./base.json" }',
    'lost/s.ts': 'export default 1;',
  });
  const files = ['missing.ts', 'throws.ts', 'outer.ts', 'syntax.ts', 'syntax.json', 'lost/s.ts'];
  expect(
    outputOf(box, false, `for (const file of ${JSON.stringify(files)}) output[file] = await attempt(file);`),
  ).toEqual({
    'missing.ts': 'cannot be read: no such file or folder',
    'throws.ts': 'could not be loaded (line 4): no',
    'outer.ts': 'could not be loaded (throws.ts, line 4): no',
    'syntax.ts': expect.stringContaining('SyntaxError: syntax.ts, line 3: '),
    'syntax.json': expect.stringMatching(/^line 3, column 1: not valid JSON/),
    'lost/s.ts': expect.stringMatching(/lost.tsconfig\.json: .*base\.json/),
  });
});
