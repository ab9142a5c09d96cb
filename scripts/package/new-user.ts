import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Shell } from './commands.ts';

/** `--no` keeps npx from installing a package of that name if the bin is missing. */
const FRAMECHECK = ['npx', '--no', '--', 'framecheck'];
const QUICK = ['--effort', '0.05'];

const USER_FILES = {
  'subject.mjs': `import { LineBasedFrameDecoder, toNodeStream } from 'framecheck/reference';
export default { name: 'right', format: 'line', decoder: () => toNodeStream(new LineBasedFrameDecoder()) };`,
  'inline.test.mjs': `import { test } from 'node:test';
import { checkSubject } from 'framecheck';
import subject from './subject.mjs';
test('inline', () => checkSubject(subject, { checks: ['vectors', 'segmentation'], effort: 0.02 }));`,
  'required.cjs': `require('node:assert').ok(require('framecheck').checkSubject && require('framecheck/reference').toPush);`,
  'jest/inline.test.js': `const { checkSubject, FindingsError } = require('framecheck');
const { LineBasedFrameDecoder, toNodeStream } = require('framecheck/reference');
const check = (decoder) => checkSubject({ name: 'a', format: 'line', decoder }, { checks: ['vectors'], effort: 0.02 });
test('a right decoder passes', () => check(() => toNodeStream(new LineBasedFrameDecoder())), 60000);
test('an error of the sandbox is known for a crash', async () => {
  const error = await check(() => ({ write: (chunk) => chunk.no.such })).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(FindingsError);
  expect(error.message).toMatch(/crash +TypeError/);
}, 60000);`,
  // An expected error that does not come is an error, so types that resolve to `any` fail here.
  'types.ts': `import { defineSubject } from 'framecheck';
import { FixedLengthFrameDecoder, toPush } from 'framecheck/reference';
defineSubject({ name: 'a', format: 'fixed-length', decoder: (o, c) => toPush(new FixedLengthFrameDecoder(o), c) });
// @ts-expect-error
defineSubject({ name: 'b', format: 'no-such-format' });
// @ts-expect-error
new FixedLengthFrameDecoder({ frameLength: 'three' });`,
};

function checkTypes(shell: Shell, ...files: string[]): void {
  const compiler = [process.execPath, resolve('node_modules/typescript/bin/tsc'), '--noEmit', '--strict'];
  shell.run([...compiler, '--module', 'nodenext', ...files]);
}

/** Makes an empty project, installs the package from `source`, runs `init` and checks the types. */
export function startProject(folder: string, source: string): Shell {
  mkdirSync(join(folder, 'jest'), { recursive: true });
  const shell = new Shell(folder);
  shell.run(['npm', 'init', '--yes']);
  shell.install('--save-dev', source);
  shell.run([...FRAMECHECK, 'init']);
  for (const [name, text] of Object.entries(USER_FILES)) writeFileSync(join(folder, name), text);
  checkTypes(shell, 'types.ts', 'framecheck.config.ts', 'subjects/lines.ts');
  return shell;
}

/** Runs the workflow's own command on the decoder that `init` wrote: as it is, broken, and mended. */
export function tryTheGate(shell: Shell): void {
  const workflow = readFileSync(join(shell.folder, '.github/workflows/framecheck.yml'), 'utf8');
  const gate = [...(/run: (npx .*)/.exec(workflow)?.[1].split(' ') ?? []), ...QUICK];
  shell.run(gate);
  assert.ok(shell.result().subjects[0].checks.vectors.cases > 0, 'the built-in vectors are missing');
  assert.ok(existsSync(join(shell.folder, 'reports/latest/index.html')), 'there is no page');

  const file = join(shell.folder, 'subjects/lines.ts');
  const right = readFileSync(file, 'utf8');
  const short = [...gate, '--checks', 'segmentation'];
  writeFileSync(file, right.replace('line.at(-1) === CR', 'chunk[end - 1] === CR'));
  const output = shell.run(short, 1);
  assert.match(output, /chunks +0d ¦ 0a/);
  const replay = [...FRAMECHECK, 'replay', /framecheck replay (\S+)/.exec(output)?.[1] ?? ''];
  shell.run(replay, 1);

  writeFileSync(file, right);
  shell.run(replay);
  shell.run(short);
}

/** In a project that has a decoder and a sample, `init` writes a subject that compiles and runs. */
export function tryOwnDecoder(shell: Shell): void {
  const { folder } = shell;
  mkdirSync(join(folder, 'own/fixtures'), { recursive: true });
  writeFileSync(join(folder, 'own/fixtures/two.hex'), '61 62');
  writeFileSync(
    join(folder, 'own/parser.ts'),
    'export class ByteParser { constructor(private onByte: (byte: number) => void) {} feed(chunk: Buffer) { for (const byte of chunk) this.onByte(byte); } }',
  );
  assert.match(shell.run([...FRAMECHECK, 'init', 'own']), /frames came out/);
  checkTypes(shell, 'own/subjects/byte-parser.ts');
  shell.run([...FRAMECHECK, 'run', '--config', 'own/framecheck.config.ts', '--checks', 'segmentation', ...QUICK]);
}

/** The parts that lean most on the version of Node.js. */
export function tryTheRest(shell: Shell): void {
  shell.run([...FRAMECHECK, 'run', 'subject.mjs', '--checks', 'vectors']);
  shell.run([...FRAMECHECK, 'fuzz', '--runs', '500', '--jobs', '1']);
  assert.ok(shell.result().subjects[0].fuzz?.edges, 'the subject was not instrumented');
  shell.run(['node', '--test', 'inline.test.mjs']);
  shell.run(['node', 'required.cjs']);
}

/** Jest has a module system of its own, which by default takes no ES modules. */
export function tryJest(shell: Shell): void {
  shell.install('--save-dev', '--ignore-scripts', 'jest@30');
  shell.run(['npx', '--no', '--', 'jest', 'jest/inline.test.js']);
}
