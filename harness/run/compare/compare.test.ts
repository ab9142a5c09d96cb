import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';
import { javascript, PYTHON, SAMPLES } from './fixtures/records.ts';

const UNSIGNED: [string, string] = ['asIntN', 'asUintN'];
const ODD_MAP: [string, string] = [
  "if (body.length % 2) throw new Error('odd map');",
  'body = body.subarray(0, body.length & ~1);',
];

const project = (...changes: [string, string][]) =>
  new Sandbox({
    'a.mjs': javascript('a', `samples: ${SAMPLES},`),
    'b.mjs': javascript('b'),
    'c.mjs': javascript('<c>', '', ...changes),
  });
const compare = (box, ...more) => box.run('compare', 'a.mjs', 'b.mjs', 'c.mjs', '--effort', '0.3', ...more);
const sides = ({ disagreements }) => disagreements.map(({ groups }) => groups.map(({ subjects }) => subjects.join()));

test('right implementations agree across languages, though they hold values in other ways', async () => {
  const box = project();
  box.write('records.py', PYTHON);
  box.write('p.json', JSON.stringify({ name: 'p', python: { decoder: 'records:Decoder' } }));
  const { code, result, stderr } = await box.run('compare', 'a.mjs', 'p.json', '--effort', '0.2');
  expect([code, result.disagreements], stderr).toEqual([0, []]);
  expect(result.compared[0].cases).toBeGreaterThan(500);
});

test.each<[string, string, [string, string]]>([
  ['a wrong value', 'frames', UNSIGNED],
  ['a missing check', 'rejected', ODD_MAP],
  ['a length that loses its top bit', 'frames|rejected', ['held[1];', 'held[1] & 127;']],
  [
    'bytes lost at a cut',
    'frames|rejected',
    ['Buffer.concat([held, chunk])', 'held.length === 1 ? chunk : Buffer.concat([held, chunk])'],
  ],
  ['an exit', 'hang', ["throw new Error('odd map')", 'process.exit(3)']],
])('%s is one disagreement, with that subject alone', async (_, kind, change) => {
  const { code, result, stderr } = await compare(project(change));
  expect([code, sides(result)], stderr).toEqual([1, [['a,b', '<c>']]]);
  expect(result.disagreements[0].kind).toMatch(new RegExp(kind));
  expect(result.disagreements[0].chunks.join('').length / 2).toBeLessThan(kind === 'hang' ? 300 : 8);
});

test('two faults of one subject are two disagreements, which replay and can be listed', async () => {
  const box = project(UNSIGNED, ODD_MAP);
  const { result } = await compare(box, '--accept', '--reporter', 'compatibility,junit');
  expect(result.disagreements.map(({ kind }) => kind)).toEqual(['frames', 'rejected']);
  const [, rejected] = result.disagreements;
  expect(rejected.groups[0].at[0]).toMatchObject({ file: 'a.mjs', source: expect.stringContaining('odd map') });
  expect(box.read('reports/latest/junit.xml')).toContain('failures="2"');
  for (const ending of ['html', 'md']) {
    expect(box.read(`reports/latest/compatibility.${ending}`)).toContain('&lt;c&gt;');
    expect(box.read(`reports/latest/compatibility.${ending}`)).not.toContain('<c>');
  }
  const replay = () => box.start(['replay', rejected.replay.split(' ').at(-1)]).done;
  expect((await replay()).code).toBe(1);
  expect((await compare(box, '--seed', '2')).code).toBe(0);

  box.write('c.mjs', javascript('<c>', '', UNSIGNED));
  expect((await replay()).code).toBe(0);
  const mended = await compare(box);
  expect([mended.code, mended.result.drift.map(({ type }) => type)]).toEqual([1, ['agreed']]);
});

test('frames of another shape are shown side by side, and normalize cures that', async () => {
  const renamed: [string, string] = ['this.type = type', 'this.kind = type'];
  const box = project(renamed);
  const { code, result, stdout, stderr } = await compare(box);
  expect([code, result.disagreements]).toEqual([2, []]);
  expect(stderr).toContain('normalize');
  expect(stdout).toMatch(/a: .*type: 1[\s\S]*<c>: .*kind: 1/);
  box.write(
    'c.mjs',
    javascript('<c>', 'normalize: (all) => all.map(({ kind, value }) => ({ type: kind, value })),', renamed),
  );
  expect((await compare(box)).code).toBe(0);
});

test('each decoder reads what each encoder wrote', async () => {
  const codec = (name, write, read) => `{ name: '${name}', samples: [{ hex: '01610162' }],
    encode: (body) => Buffer.concat([Buffer.of(${write}), body]),
    decoder(_, { emit }) { let held = Buffer.alloc(0); return { write(chunk) {
      held = Buffer.concat([held, chunk]);
      for (let length; held.length > (length = ${read}); held = held.subarray(1 + length)) emit(held.subarray(1, 1 + length));
    } }; } }`;
  const right = (name) => codec(name, 'body.length', 'held[0]');
  const box = new Sandbox({
    's.mjs': `export default [${right('a')}, ${codec('b', 'body.length === 7 ? 6 : body.length', 'held[0]')}, ${right('c')}];`,
  });
  const { result, stderr } = await box.run('compare', 's.mjs');
  expect(sides(result), stderr).toEqual([['a,c', 'b']]);
  expect(result.disagreements[0].groups[1].encoded).toMatch(/^06.{14}$/);
});
