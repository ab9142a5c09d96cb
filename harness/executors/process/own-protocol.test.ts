import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

/** An adapter for lines as objects, which reports its own coverage. It crashes on one word. */
const ADAPTER = `import { createInterface } from 'node:readline';
const say = (message) => console.log(JSON.stringify(message));
say({ protocol: 1, name: 'toy', coverage: true, subjects: [{}], code: [{ file: 'adapter.mjs', branches: [{ line: 5 }, { line: 8 }, { line: 9 }] }] });
function run({ chunks, compare }) {
  const [events, compared, hits] = [[], [], [0, 1]];
  let held = '';
  const line = (text, after) => {
    hits.push(1, 1), compared.push([0, text, 'SHUTDOWN']);
    if (text === 'SHUTDOWN') hits.push(2, 1), events.push({ error: 'any', crash: true, message: 'Oops', stack: [{ file: 'adapter.mjs', line: 9 }], after });
    else events.push({ value: { text, at: Math.random() }, after });
  };
  chunks.forEach((chunk, after) => {
    const lines = (held + Buffer.from(chunk, 'hex').toString('latin1')).split('\\n');
    held = lines.pop();
    for (const text of lines) line(text, after);
  });
  return { events, hits, compared: compare && compared };
}
for await (const request of createInterface(process.stdin)) say({ transcripts: JSON.parse(request).cases.map(run) });`;

const subject = (frames: string) => `export default {
  command: [process.execPath, 'adapter.mjs'],
  samples: [{ text: 'hello\\n', frames: [{ text: '${frames}' }] }],
  normalize: (frames) => frames.map(({ text }) => ({ text })),
};`;

test('a command takes samples, normalize and structured frames, and says what it could not check', async () => {
  const box = new Sandbox({ 'adapter.mjs': ADAPTER, 'right.mjs': subject('hello'), 'wrong.mjs': subject('bye') });
  const { code, result } = await box.run('run', 'right.mjs', '--checks', 'vectors,ownership,growth', '--effort', '0.2');
  expect(code).toBe(0);
  const [{ checks, notes, reach }] = result.subjects;
  expect([checks.ownership.status, checks.growth.status]).not.toContain('passed');
  expect(notes.join()).toMatch(/"live".*"nanos"|"nanos".*"live"/);
  expect(reach).toMatchObject({ reached: 2, total: 3 });
  expect((await box.run('run', 'wrong.mjs', '--checks', 'vectors')).code).toBe(1);
});

test('what a process compares guides the fuzzer to a word, and its stack gives the line', async () => {
  const box = new Sandbox({ 'adapter.mjs': ADAPTER, 'subject.mjs': subject('hello') });
  const { result } = await box.run('fuzz', 'subject.mjs', '--runs', '3000');
  expect(result.findings).toMatchObject([{ kind: 'crash', chunks: [Buffer.from('SHUTDOWN\n').toString('hex')] }]);
  expect(result.findings[0].at?.[0]).toEqual({ file: 'adapter.mjs', line: 9 });
});

test('a process that never answers is asked whether it flushes', async () => {
  const script = `console.log('{"protocol":1,"name":"mute","subjects":[{"format":"line"}]}'); process.stdin.resume()`;
  const box = new Sandbox({ 'subject.json': JSON.stringify({ command: [process.execPath, '-e', script] }) });
  const { stdout } = await box.run('run', 'subject.json', '--checks', 'vectors', '--timeout', '200ms');
  expect(stdout).toContain('Does it flush');
});
