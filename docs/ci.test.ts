import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Sandbox } from '../harness/cli/fixtures/sandbox.ts';
import { blocksOf } from './fixtures/pages.ts';

const PAGE = 'docs/ci.md';
const patched = (text, diff) => text.replace(...diff.split('\n', 2).map((line) => line.slice(1)));

test('the guide notices a change against the base, accepts it, and notices it with a recording', async () => {
  const [[first], [dump], [fix]] = ['ts', 'hex', 'diff'].map((kind) => blocksOf('docs/own-protocol.md', kind));
  const decoder = patched(first, fix);
  const box = new Sandbox({ 'src/chat.ts': decoder, 'captures/chat.hex': dump, '.gitignore': 'node_modules\nreports' });
  await box.run('init', '--yes');
  for (const args of [['init'], ['add', '-A'], ['commit', '-m', 'start']])
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
      cwd: box.folder,
      stdio: 'pipe',
    });
  const [compare, accept, , record] = blocksOf(PAGE, 'sh').map((line) => line.match(/"[^"]*"|\S+/g).slice(2));
  const quick = ['--checks', 'vectors', '--effort', '0.1'];

  box.write('src/chat.ts', patched(decoder, blocksOf(PAGE, 'diff')[0]));
  const found = await box.run(...compare, ...quick);
  expect([found.code, found.result.findings.length], found.stdout + found.stderr).toEqual([1, 1]);
  for (const line of blocksOf(PAGE, 'text')[0].trim().split('\n')) expect(found.stdout).toContain(line);
  await box.run(...accept, ...quick);
  expect((await box.run(...compare, ...quick)).code).toBe(0);

  expect((await box.run(...record, '--effort', '0.1')).code).toBe(0);
  expect((await box.run('run', ...quick)).code).toBe(0);
  box.write('src/chat.ts', decoder);
  expect((await box.run('run', ...quick)).result.findings).toMatchObject([{ kind: 'changed' }]);
});
