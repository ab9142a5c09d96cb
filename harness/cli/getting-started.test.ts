import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formats } from '../formats/registry.ts';
import { ACK, ethernet, ipv4, pcap, tcp } from '../samples/fixtures/captures.ts';
import { vectorsOf } from './fixtures/lines.ts';
import { Sandbox } from './fixtures/sandbox.ts';

test('init overwrites nothing, and adds no config beside one with another ending', async () => {
  const box = new Sandbox({ 'subjects/lines.ts': 'mine', 'framecheck.config.mjs': 'mine' });
  const { code, stdout } = await box.run('init');
  expect([code, stdout.match(/^(Kept|Wrote)/gm)]).toEqual([0, ['Kept', 'Kept', 'Wrote']]);
  expect(box.read('subjects/lines.ts')).toBe('mine');
  expect(existsSync(box.path('framecheck.config.ts'))).toBe(false);
  expect(box.read('.github/workflows/framecheck.yml')).toContain('framecheck run');
});

test('init --force keeps every file that it replaces', async () => {
  const box = new Sandbox({ 'subjects/lines.ts': 'mine', 'subjects/lines.ts.bak': 'older' });
  await box.run('init', '--force');
  expect(['.bak', '.2.bak'].map((ending) => box.read(`subjects/lines.ts${ending}`))).toEqual(['older', 'mine']);
  expect(box.read('subjects/lines.ts')).toContain('defineSubject');
});

const LINES = `export class LineParser {
  held = '';
  constructor(private onLine: (line: Buffer) => void) {}
  feed(chunk: Buffer) {
    const lines = (this.held + chunk.toString('latin1')).split(/\\r?\\n/);
    this.held = lines.pop();
    for (const line of lines) this.onLine(Buffer.from(line, 'latin1'));
  }
}`;

test.each([
  ['subjects/lines.ts', {}, [], 'emit(line', 'if (line.length > Number(line[0] === CR)) emit(line'],
  ['src/a.ts', { 'src/a.ts': LINES }, ['--format', 'line'], 'this.onLine(', 'if (line) this.onLine('],
])('after init, the gate fails once %s drops empty lines', async (file, files, flags, right, wrong) => {
  const box = new Sandbox(files);
  await box.run('init', ...flags);
  const gate = () => box.run('run', '--checks', 'vectors');
  const { code, result } = await gate();
  expect([code, ...new Set(Object.values(result.subjects[0].traits).map(({ source }) => source))]).toEqual([
    0,
    'declared',
  ]);
  box.write(file, box.read(file).replace(right, wrong));
  expect((await gate()).code).toBe(1);
});

test('init takes the direction of a capture that gives frames', async () => {
  const packets = [tcp(1, 'ping'), tcp(1, 'pong\n', ACK, 9000, 50_000)].map((each) => ethernet(ipv4(each)));
  const box = new Sandbox({ 'src/a.ts': LINES, 'captures/a.pcap': pcap(packets) });
  expect((await box.run('init')).stdout).toContain('frames came out');
  expect(readdirSync(box.path('subjects'))).toEqual(['line-parser.ts']);
  expect(box.read('subjects/line-parser.ts')).toContain("{ file: '../captures/a.pcap', from: 9000 }");
});

test('init outlives a decoder that ends its process, and says what to edit', async () => {
  const box = new Sandbox({ 'src/a.ts': `process.exit(7);\n${LINES}`, 'samples/a.bin': 'a\n' });
  const { code, stdout } = await box.run('init');
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/saw nothing: could not be loaded.*\nEdit .*line-parser.ts/),
  ]);
});

test('list shows formats, options, traits and checks', async () => {
  const box = new Sandbox();
  const [all, one, json, typo] = await Promise.all(
    [[], ['length-field'], ['--json'], ['lenght-field']].map((args) => box.run('list', ...args)),
  );
  for (const word of ['netconf-chunked', 'buffer', 'stripDelimiter', 'unfinished', 'ownership'])
    expect(all.stdout).toContain(word);
  expect(one.stdout).toMatch(/lengthFieldLength +4 /);
  expect(JSON.parse(json.stdout).formats.map(({ name }) => name)).toEqual([...formats.keys(), 'buffer']);
  expect([typo.code, typo.stderr]).toEqual([2, expect.stringContaining('Did you mean "length-field"')]);
});

test('the exported vectors come with their schema, are valid, and replace no edited file', async () => {
  const box = new Sandbox();
  expect((await box.run('vectors', 'export', 'ours')).code).toBe(0);
  expect(readdirSync(box.path('ours'))).toEqual(expect.arrayContaining(['schema.json', 'line.json', 'buffer.json']));
  const { code, stdout, stderr } = await box.run('vectors', 'validate', 'ours');
  expect([code, stdout], stderr).toEqual([0, expect.stringContaining('Valid: ')]);

  box.write('ours/line.json', 'edited');
  expect((await box.run('vectors', 'export', 'ours')).code).toBe(2);
  expect(box.read('ours/line.json')).toBe('edited');
});

test('validate names every flaw with its place', async () => {
  const box = new Sandbox({
    'own/wrong.json': vectorsOf('a').replace('"text": "a"', '"text": "b"'),
    'own/typo.json': vectorsOf('a').replace('"expect"', '"expct"'),
    'own/twice.json': vectorsOf('a'),
  });
  const { code, stderr } = await box.run('vectors', 'validate', 'own');
  expect(code).toBe(2);
  expect(stderr).toMatch(/wrong.json: vector "own\/0": expect: the model of line gives another result/);
  expect(stderr).toMatch(/typo.json: vectors\[0\]: unknown field "expct"/);
  expect(stderr).toContain('3 flaws in 3 files');
});
