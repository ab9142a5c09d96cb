import { expect, test } from 'vitest';
import { moduleOf, vectorsOf } from './fixtures/lines.ts';
import { Sandbox } from './fixtures/sandbox.ts';

const hex = (text: string) => Buffer.from(text).toString('hex');
const finding = (fields: object) =>
  JSON.stringify({ schemaVersion: 1, module: 's.mjs', check: 'fuzz', kind: 'wrong-output', ...fields });
const SUBJECTS = moduleOf(`[
  lines('odd', (line) => (String(line) === 'magic' ? Buffer.from('tragic') : undefined)),
  { ...lines('own'), format: undefined, samples: ['a\\n'] },
]`);

test.concurrent('a finding becomes a vector with the whole right result, which catches the fault', async () => {
  const odd = { subject: 'odd', format: 'line', chunks: [hex(`${'a\n'.repeat(20)}mag`), hex('ic\nrest')] };
  const box = new Sandbox({
    's.mjs': SUBJECTS,
    'odd.json': finding(odd),
    'view.json': finding({ ...odd, view: true }),
    'v.json': vectorsOf('kept'),
  });
  const before = JSON.parse(box.read('v.json'));
  expect((await box.run('vectors', 'add', 'odd.json', '--to', 'v.json', '--id', 'mine')).stderr).toBe('');
  const refused = await box.run('vectors', 'add', 'view.json', '--to', 'v.json');
  expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining('cannot express')]);
  const [kept, added, ...more] = JSON.parse(box.read('v.json')).vectors;
  expect([kept, more]).toEqual([before.vectors[0], []]);
  expect(added.expect).toHaveLength(21);
  expect(Object.values(added.traits)).toContain('drop');
  const { result } = await box.run('run', 's.mjs', '--checks', 'vectors', '--vectors', 'v.json');
  expect(result.findings).toMatchObject([{ subject: 'odd', vector: 'mine' }]);
}, 120_000);

test.concurrent('the vector of a subject without a format goes by its name', async () => {
  const box = new Sandbox({
    's.mjs': SUBJECTS,
    'own.json': finding({ subject: 'own', format: 'none', chunks: [hex('a'), hex('\nb\n')] }),
  });
  expect((await box.run('vectors', 'add', 'own.json', '--to', 'new/v.json')).stderr).toBe('');
  const { format, vectors } = JSON.parse(box.read('new/v.json'));
  expect([format, vectors[0].expect]).toEqual(['own', [{ frame: '61' }, { frame: '62' }]]);
}, 120_000);

test.concurrent("a buffer's vector has the model's results, and not the subject's", async () => {
  const script = [
    { op: 'from', args: ['6162'], as: 'a' },
    { op: 'readByte', on: 'a' },
  ];
  const box = new Sandbox({
    's.mjs': `export default { name: 'b', format: 'buffer', buffers: {
      operations: ['from', 'readByte', 'contents'], run: (scripts) => scripts.map((calls) => calls.map(() => ({ value: 0 }))) } };`,
    'b.json': finding({ subject: 'b', format: 'buffer', role: 'buffer', script }),
  });
  expect((await box.run('vectors', 'add', 'b.json', '--to', 'v.json')).stderr).toBe('');
  expect(JSON.parse(box.read('v.json')).vectors[0].script[1]).toEqual({ ...script[1], expect: 0x61 });
}, 120_000);

test("a recording is valid though its subject's name is near that of a format", async () => {
  const vectors = [{ id: 'a', reason: 'A sample', input: '61', expect: [{ value: 1 }] }];
  const file = { schemaVersion: 1, format: 'rest', recorded: { subject: 'rest', module: 's.mjs' }, vectors };
  const { code, stderr } = await new Sandbox({ 'rest.json': JSON.stringify(file) }).run(
    'vectors',
    'validate',
    'rest.json',
  );
  expect(code, stderr).toBe(0);
});
