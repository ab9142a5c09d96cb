import { expect, test } from 'vitest';
import { Sandbox } from '../harness/cli/fixtures/sandbox.ts';
import { blocksOf, textOf } from './fixtures/pages.ts';

const PAGE = 'docs/fuzzing-tutorial.md';
const blocks = (language) => blocksOf(PAGE, language);
const command = (verb) =>
  textOf(PAGE)
    .match(new RegExp(`^npx framecheck (${verb} .*)`, 'm'))[1]
    .split(' ');

/** One side of the page's diff: its lines without those that start with `other`. */
const side = (other) =>
  blocks('diff')[0]
    .split('\n')
    .filter((line) => !line.startsWith(other))
    .map((line) => line.slice(1))
    .join('\n');

test('the tutorial leads to a shrunk fault, a fix and a vector that tells them apart', async () => {
  const [faulty, subject] = blocks('js');
  const fixed = faulty.replace(side('+'), side('-'));
  expect(fixed).not.toBe(faulty);
  const sandbox = new Sandbox({ 'decoder.mjs': faulty, 'subject.mjs': subject });

  const found = await sandbox.run(...command('fuzz'));
  expect(found.code, found.stderr).toBe(1);
  const [{ chunks, replay }] = found.result.findings;
  expect(chunks[0]).toMatch(/7d$/);
  expect(chunks.join('').length / 2).toBeLessThanOrEqual(3);

  sandbox.write('decoder.mjs', fixed);
  expect((await sandbox.run(...command('fuzz'))).code).toBe(0);

  const finding = replay.replace('framecheck replay ', '');
  const added = await sandbox.run(...command('vectors add').map((word) => (word === 'FINDING' ? finding : word)));
  expect(added.code, added.stderr).toBe(0);

  const runVector = () => sandbox.run(...command('run'), '--checks', 'vectors');
  expect((await runVector()).code).toBe(0);
  sandbox.write('decoder.mjs', faulty);
  expect((await runVector()).result.findings.map(({ check }) => check)).toContain('vectors');
});
