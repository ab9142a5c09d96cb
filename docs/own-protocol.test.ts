import { expect, test } from 'vitest';
import { Sandbox } from '../harness/cli/fixtures/sandbox.ts';
import { blocksOf, textOf } from './fixtures/pages.ts';

const PAGE = 'docs/own-protocol.md';
const blocks = (language) => blocksOf(PAGE, language);
const linesOf = (text) => text.trimEnd().split('\n');

test('the guide leads from a capture to a finding, a fix and a stronger oracle', async () => {
  const [[decoder], [dump], [diff], shown] = ['ts', 'hex', 'diff', 'text'].map(blocks);
  const [init, run] = blocks('sh').map((line) => line.trim().split(' ').slice(2));
  const box = new Sandbox({ 'src/chat.ts': decoder, 'captures/chat.hex': dump });

  expect(linesOf((await box.run(...init)).stdout)).toEqual(expect.arrayContaining(linesOf(shown[0])));
  const gate = () => box.run(...run, '--effort', '0.03');
  const found = await gate();
  expect([found.code, found.result.findings.length], found.stdout + found.stderr).toEqual([1, 1]);
  for (const line of linesOf(shown[1])) expect(found.stdout).toContain(line);

  const [before, after] = linesOf(diff).map((line) => line.slice(1));
  const fixed = decoder.replace(before, after);
  box.write('src/chat.ts', fixed);
  expect((await gate()).code).toBe(0);

  const subject = 'subjects/chat-decoder.ts';
  box.write(subject, box.read(subject).replace(/\{ file: .*\}/, textOf(PAGE).match(/`(\{ file: .*\})`/)[1]));
  const quick = () => box.run(...run, '--checks', 'vectors');
  expect((await quick()).code).toBe(0);
  box.write('src/chat.ts', fixed.replace("'utf8', 2,", "'utf8', 3,"));
  expect((await quick()).code).toBe(1);
});
