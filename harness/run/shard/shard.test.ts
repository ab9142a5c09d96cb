/** @module-tag slow */
import { cpSync, readdirSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { moduleOf } from '../../cli/fixtures/lines.ts';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';
import { mergeShards } from './merge.ts';
import { validateShards } from './validate.ts';

const SUBJECTS = moduleOf(`[
  lines('right'),
  lines('drops-nul', (line) => (line.includes(0) ? Buffer.alloc(0) : line)),
  { name: 'absent', command: ['none'], absent: 'it is away' },
]`);
const RUN = ['run', 'subjects.mjs', '--checks', 'vectors,segmentation,properties', '--effort', '0.05', '--jobs', '1'];

describe('run', () => {
  const box = new Sandbox({ 'subjects.mjs': SUBJECTS });
  const read = (folder) => JSON.parse(box.read(`${folder}/result.json`));
  const shards = () => [1, 2, 3].map((index) => ({ file: `shard ${index}`, result: read(`shards/${index}`) }));
  beforeAll(() =>
    Promise.all([
      box.run(...RUN, '--out', 'whole'),
      ...[1, 2, 3].map((index) => box.run(...RUN, '--shard', `${index}/3`, '--out', `shards/${index}`)),
    ]),
  );

  test('merged shards equal the unsharded run', async () => {
    const { code, result, stderr } = await box.run('merge', 'shards');
    expect(code, stderr).toBe(1);
    const lasting = (each) =>
      JSON.parse(JSON.stringify(each), (key, value) => (/^(seconds|startedAt|replay)$/.test(key) ? undefined : value));
    expect(lasting(result)).toEqual(lasting(read('whole')));
    expect(result.findings.length).toBeGreaterThan(0);
    expect((await box.run(...result.findings[0].replay.split(' ').slice(1))).code).toBe(1);
  });

  test('no shard does all the work on a subject that passes', () => {
    const [all] = read('whole').subjects;
    for (const { result } of shards()) expect(result.subjects[0].cases).toBeLessThan(0.8 * all.cases);
  });

  const change = (edit) => (all) => {
    edit(all.find(({ result }) => result.findings.length).result);
    return all;
  };
  test.each([
    ['a missing shard', (all) => all.slice(0, 2), /shard 3\/3 is missing/],
    ['a repeated shard', (all) => [...all, all[0]], /shard 1\/3 is repeated/],
    ['an unsharded result', (all) => [...all, { file: 'whole', result: read('whole') }], /not the result of a shard/],
    ['an interrupted shard', change((result) => Object.assign(result, { complete: false })), /did not come to its end/],
    [
      'a shard without its findings',
      change((result) => Object.assign(result, { findings: [], verdict: 'pass' })),
      /do not agree/,
    ],
    ['a shard without a subject', change((result) => result.subjects.shift()), /do not agree/],
    ['another seed', change((result) => Object.assign(result, { seed: 2 })), /differ in their seed/],
    ['other checks', change((result) => result.checks.pop()), /differ in their checks/],
    ['another count', change((result) => Object.assign(result.shard, { count: 4 })), /number of shards/],
    ['work left out', change((result) => result.shard.parts[0].units--), /do not hold all the work on "right"/],
  ])('%s is an error', (_, spoil, message) => {
    expect(() => mergeShards(validateShards(spoil(shards())))).toThrow(message);
  });

  test('a shard of an edited subject file is of another run', async () => {
    const other = new Sandbox({ 'subjects.mjs': `${SUBJECTS}// edited` });
    const { result } = await other.run(...RUN, '--shard', '1/3');
    expect(() => validateShards([{ file: 'other', result }, ...shards().slice(1)])).toThrow(
      /differ in their subject files/,
    );
  });

  test('a truncated file ends the merge with 2, and leaves no pass behind', async () => {
    cpSync(box.path('shards'), box.path('cut'), { recursive: true });
    box.write('cut/2/result.json', box.read('cut/2/result.json').slice(0, 700));
    const { code, stderr, result } = await box.run('merge', 'cut', '--reporter', 'junit');
    expect([code, result.verdict]).toEqual([2, 'error']);
    expect(stderr).toMatch(/cut\/2\/result.json: line \d+, column \d+: not valid JSON/);
    expect(box.read('reports/latest/junit.xml')).toContain('errors="1"');
  });

  test.each(['0/3', '4/3', '1-3'])('--shard %s is refused', async (shard) => {
    const { code, stderr } = await box.run(...RUN, '--shard', shard);
    expect([code, stderr]).toEqual([2, expect.stringContaining('--shard')]);
  });
});

test('shards of a campaign share its runs, try different cases, and merge into one corpus', async () => {
  const box = new Sandbox({ 'subject.mjs': moduleOf("lines('right')") });
  const fuzz = ['fuzz', 'subject.mjs', '--runs', '3000', '--jobs', '1'];
  await Promise.all([1, 2].map((index) => box.run(...fuzz, '--shard', `${index}/2`, '--out', `shards/${index}`)));
  const { code, result, stderr } = await box.run('merge', 'shards');
  expect(code, stderr).toBe(0);
  const entries = (folder) =>
    readdirSync(box.path(`${folder}/corpus`), { recursive: true }).filter((name) => name.endsWith('.json'));
  const [first, second] = [entries('shards/1'), entries('shards/2')];
  expect(first).not.toEqual(second);
  expect(new Set(entries('reports/latest'))).toEqual(new Set([...first, ...second]));
  expect(result.subjects[0].cases).toBeGreaterThanOrEqual(3000);
  expect(result.subjects[0].cases).toBeLessThan(4500);
});
