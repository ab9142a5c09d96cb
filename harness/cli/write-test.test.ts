import { spawnSync } from 'node:child_process';
import { existsSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, Sandbox } from './fixtures/sandbox.ts';

/** Each subject has one fault while `MENDED` is false. */
const SUBJECTS = `import { Transform } from 'node:stream';
const MENDED = false;
const samples = ['café\\n'];
function splitter() {
  const text = new TextDecoder();
  let held = '';
  return (chunk) => {
    const lines = (held + text.decode(chunk, { stream: MENDED })).split('\\n');
    held = lines.pop();
    return lines;
  };
}
const stack = [];
export default [
  { name: 'node-stream', samples, decoder: (_, __, split = splitter()) =>
    new Transform({ objectMode: true, transform(chunk, _, done) { for (const line of split(chunk)) this.push({ line }); done(); } }) },
  { name: 'web-stream', samples, decoder: (_, __, split = splitter()) =>
    new TransformStream({ transform(chunk, out) { for (const line of split(chunk)) out.enqueue(line); } }) },
  { name: 'iterable', samples, decoder: (_, __, split = splitter()) =>
    async function* (chunks) { for await (const chunk of chunks) yield* split(chunk); } },
  { name: 'one-shot', samples: [{ hex: '0102', frames: [{ sum: 3 }] }], decode: (bytes) => [{ sum: bytes.reduce((a, b) => a + b, MENDED ? 0 : 1) }] },
  { name: 'model', format: 'fixed-length', options: { frameLength: 2 }, decoder: (_, { emit }, held = []) => ({ write(chunk) {
    for (const byte of chunk) if (held.push(MENDED ? byte : byte & 127) === 2) emit(Buffer.from(held.splice(0)));
  } }) },
  { name: 'crash', samples: ['ab'], decoder: (_, { emit }, held = []) => ({ write(chunk) {
    for (held.push(...chunk); held.length > (MENDED ? 1 : 0); ) emit(held.shift().toString() + held.shift().toString());
  } }) },
  { name: 'late', samples: ['ab'], decoder: (_, { emit }, held = []) => ({
    write(chunk) { held.push(...chunk); for (const byte of held.splice(0, MENDED ? Infinity : 1)) emit({ byte }); },
    end() { for (const byte of held) emit({ byte }); } }) },
  { name: 'earlier', samples: [{ hex: '920102' }, { hex: '07' }], decode(bytes) {
    if (MENDED) stack.length = 0;
    for (const byte of bytes) {
      if (byte === 0x92) { stack.push([]); continue; }
      let value = byte;
      while (stack.length && stack.at(-1).push(value) === 2) value = stack.pop();
      if (!stack.length) return [{ value }];
    }
    throw new Error('too short');
  } },
  { name: 'pieces', samples: ['café'], pieces: 'data', decoder: (_, { emit }, text = new TextDecoder()) =>
    ({ write: (chunk) => emit({ data: text.decode(chunk, { stream: MENDED }) }) }) },
];`;

const LINES = `const MENDED = false;
const subject = defineSubject({ name: 'lines', samples: ['café\\n'], decoder(_, { emit }) {
  const text = new TextDecoder();
  let held = '';
  return { write(chunk) {
    const lines = (held + text.decode(chunk, { stream: MENDED })).split('\\n');
    held = lines.pop();
    for (const line of lines) emit({ line });
  } };
} });`;

/** Writes the first finding of each subject as a test, and gives their kinds. */
async function writeTests(box: Sandbox, file: string, ending: string, checks = 'segmentation') {
  const { result } = await box.run('run', file, '--checks', checks, '--effort', '0.02');
  const kinds: Record<string, string> = {};
  for (const { subject, kind, earlier, replay = '' } of result.findings) {
    if (kinds[subject]) continue;
    kinds[subject] = earlier ? 'earlier' : kind;
    const wrote = await box.run('replay', replay.split(' ').at(-1) ?? '', '--write-test', `test/${subject}${ending}`);
    expect([subject, wrote.stderr, wrote.code]).toEqual([subject, '', 0]);
  }
  return kinds;
}

function expectFailsThenPasses(box: Sandbox, file: string, args: string[], failure: RegExp): void {
  const env = { ...process.env, NO_COLOR: '1' };
  const run = () => spawnSync(process.execPath, args, { cwd: box.folder, encoding: 'utf8', env });
  const before = run();
  expect(before.stdout + before.stderr).toMatch(failure);
  expect(before.status).toBe(1);
  box.write(file, box.read(file).replace('MENDED = false', 'MENDED = true'));
  const after = run();
  expect(after.status, after.stdout + after.stderr).toBe(0);
}

const NODE_TEST = ['--test', '--test-reporter=tap'];

it('writes tests for each style and kind of fault, which fail until it is mended', { tags: ['slow'] }, async () => {
  const box = new Sandbox({ 's.mjs': SUBJECTS });
  expect(await writeTests(box, 's.mjs', '.test.mjs', 'vectors,segmentation,properties')).toEqual({
    'node-stream': 'wrong-output',
    'web-stream': 'wrong-output',
    iterable: 'wrong-output',
    'one-shot': 'wrong-output',
    model: 'wrong-output',
    crash: 'crash',
    late: 'late-frame',
    earlier: 'earlier',
    pieces: 'wrong-output',
  });
  expectFailsThenPasses(box, 's.mjs', NODE_TEST, /(code: 'ERR_ASSERTION'.*?){9}# pass 0\n# fail 9/s);
});

it('writes a test for a CommonJS project, and refuses what a test cannot show', async () => {
  const box = new Sandbox({
    'package.json': '{}',
    's.js': `const { defineSubject } = require('framecheck');\n${LINES}\nmodule.exports = subject;`,
  });
  await writeTests(box, 's.js', '.test.js');
  const [finding] = JSON.parse(box.read('reports/latest/result.json')).findings;
  const file = finding.replay.split(' ').at(-1);
  expect((await box.run('replay', file, '--write-test', 'test/lines.test.js')).stderr).toContain('is there already');
  box.write(file, JSON.stringify({ ...JSON.parse(box.read(file)), kind: 'superlinear' }));
  const refused = await box.run('replay', file, '--write-test', 'cost.mjs');
  expect([refused.code, existsSync(box.path('cost.mjs'))]).toEqual([2, false]);
  expect(refused.stderr).toContain('it rests on a measurement of cost');
  expectFailsThenPasses(box, 's.js', NODE_TEST, /ERR_ASSERTION/);
});

it('writes a test for Vitest where the project has it, of a subject in TypeScript', { tags: ['slow'] }, async () => {
  const box = new Sandbox({
    'package.json': '{ "type": "module", "devDependencies": { "vitest": "*" } }',
    's.ts': `import { defineSubject, type Subject } from 'framecheck';\n${LINES}\nexport default subject as Subject;`,
  });
  rmSync(box.path('node_modules'));
  box.write('node_modules/.keep', '');
  symlinkSync(join(ROOT, 'node_modules/vitest'), box.path('node_modules/vitest'), 'junction');
  await writeTests(box, 's.ts', '.test.ts');
  expectFailsThenPasses(box, 's.ts', ['node_modules/vitest/vitest.mjs', 'run'], /AssertionError/);
});
