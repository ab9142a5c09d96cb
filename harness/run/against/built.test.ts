import { rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { repository } from '../../cli/fixtures/repository.ts';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';
import { withoutComments } from './source-files.ts';

const decoder = (value) => `import { readFileSync } from 'node:fs';
export const decoder = (_, { emit }) => ({ write(chunk) { for (const byte of chunk) emit({ byte, tag: ${value} }); } });\n`;
const subject = (from) =>
  `import { decoder } from '${from}'; export default { name: 'acme', samples: ['ab'], decoder };`;
const BUILD = 'mkdir -p dist && grep -v "^//" src/codec.mjs > dist/codec.mjs';
const PROJECT = { 'src/codec.mjs': decoder(1), 'subject.mjs': subject('./dist/codec.mjs') };
const kinds = ({ result }) => [...new Set(result.findings.map(({ kind }) => kind))];

test('an ignored dist is built for both sides, and the base only once, among packages of its own', async () => {
  const log = new Sandbox();
  const build = `${BUILD} && git rev-parse HEAD >> ${log.path('log')} && pwd > node_modules/tool/where`;
  const { sandbox, gate } = repository({
    ...PROJECT,
    'package.json': '{}',
    'framecheck.config.mjs': `export default ${JSON.stringify({ subjects: ['subject.mjs'], build })};`,
  });
  rmSync(sandbox.path('node_modules'));
  sandbox.write('node_modules/tool/package.json', '{}');
  sandbox.write('src/codec.mjs', `// A comment.\n${decoder(1)}`);
  const same = await gate();
  expect([same.code, same.result.subjects[0]?.notes], same.stderr).toEqual([
    0,
    expect.arrayContaining([expect.stringContaining('the same as at HEAD')]),
  ]);
  expect(sandbox.read('node_modules/tool/where').trim()).toBe(sandbox.folder);
  sandbox.write('src/codec.mjs', decoder(2));
  expect(kinds(await gate())).toEqual(['changed']);
  expect(log.read('log').trim().split('\n')).toHaveLength(3);
  sandbox.write('framecheck.config.mjs', "export default { subjects: ['subject.mjs'] };");
  expect(await gate()).toMatchObject({ code: 2, stderr: expect.stringContaining('--build') });
});

test('of many subjects only the changed one is compared, and --changed runs no other', async () => {
  const names = ['alpha', 'beta', 'gamma'];
  const files = names.flatMap((name) => [
    [`src/${name}.mjs`, decoder(1)],
    [`subjects/${name}.mjs`, subject(`../src/${name}.mjs`).replace('acme', name)],
  ]);
  const { sandbox, gate } = repository(Object.fromEntries(files));
  sandbox.write('src/beta.mjs', decoder(2));
  const { code, result } = await gate('subjects', '--changed', '--checks', 'segmentation');
  expect([code, ...new Set(result.findings.map((finding) => finding.subject))]).toEqual([1, 'beta']);
  expect(result.subjects.map(({ unchanged, cases }) => unchanged && cases === 0)).toEqual([true, undefined, true]);
});

test('a build that fails shows its output, and is not kept', async () => {
  const { sandbox, gate } = repository(PROJECT);
  const flag = new Sandbox().path('ready');
  const build = `${BUILD}; test -e ${flag} -o -e today || { echo no; echo compiler; exit 3; }`;
  const failure = { code: 2, stderr: expect.stringMatching(/^no\ncompiler\n.*exited with code 3/) };
  expect(await sandbox.run('record', 'subject.mjs', '--build', build)).toMatchObject(failure);
  sandbox.write('today', '');
  expect(await gate('subject.mjs', '--build', build.replace('-e today', '-L node_modules'))).toMatchObject(failure);
  writeFileSync(flag, '');
  expect((await gate('subject.mjs', '--build', build.replace('-e today', '-L node_modules'))).code).toBe(0);
});

test('committed output that was not built again is refused, but not for docs, tests or other code', async () => {
  const { sandbox, gate } = repository({
    ...PROJECT,
    '.gitignore': 'node_modules\nreports',
    'dist/codec.mjs': decoder(1),
    ...Object.fromEntries(
      ['src/other.mjs', 'dist/other.mjs', 'src/codec.test.mjs', 'README.md'].map((name) => [name, '1']),
    ),
  });
  for (const name of ['src/other.mjs', 'src/codec.test.mjs', 'README.md']) sandbox.write(name, '2');
  expect((await gate('subject.mjs')).code).toBe(0);
  sandbox.write('src/codec.mjs', decoder(2));
  for (const flags of [[], ['--build', 'true']])
    expect(await gate('subject.mjs', ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/src.codec.*build/),
    });
});

test.each([
  ['as it loads', `${decoder('table')} const table = readFileSync('table.txt', 'utf8');`],
  ['as it decodes', decoder("readFileSync('table.txt', 'utf8')")],
])('the base reads its own table from the working folder, %s', async (_, code) => {
  const { sandbox, gate } = repository({ 'codec.mjs': code, 'subject.mjs': subject('./codec.mjs'), 'table.txt': 'a' });
  expect((await gate('subject.mjs')).code).toBe(0);
  sandbox.write('table.txt', 'b');
  expect(kinds(await gate('subject.mjs'))).toEqual(['changed']);
});

test('a new subject is not passed over because the base needs a package that is gone', async () => {
  const { sandbox, gate } = repository({
    'codec.mjs': `import 'gone'; ${decoder(1)}`,
    'package.json': '{"dependencies":{"gone":"1"}}',
  });
  sandbox.write('codec.mjs', decoder(2));
  sandbox.write('package.json', '{}');
  sandbox.write('subject.mjs', subject('./codec.mjs'));
  expect(await gate('subject.mjs')).toMatchObject({ code: 2, stderr: expect.stringContaining('gone 1 → removed') });
});

test('the base has its submodules at its own commits', async () => {
  const library = repository({ 'codec.mjs': decoder(1) });
  const { git, commit, gate } = repository({ 'subject.mjs': subject('./wire/codec.mjs') });
  git('submodule', 'add', library.sandbox.folder, 'wire');
  commit();
  const move = (text) => {
    library.sandbox.write('codec.mjs', text);
    library.commit();
    git('submodule', 'update', '--remote');
  };
  move(decoder('2 - 1'));
  expect((await gate('subject.mjs')).code).toBe(0);
  move(decoder(2));
  for (const flags of [[], ['--build', 'git submodule status']])
    expect(kinds(await gate('subject.mjs', ...flags))).toEqual(['changed']);
});

test.each([
  ['A.java', 'int a = 1;', '/** One. */\n  int a = 1; // one\n', true],
  ['A.java', 's = "http://a";', 's = "http://b";', false],
  ['a.ts', 's = `a  b`', 's = `a b`', false],
  ['a.go', '//go:build a', '//go:build b', false],
  ['a.py', 'if a:\n  b', '# Why.\nif a:  # how\n\n  b', true],
  ['a.py', 'if a:\n  b\n  c', 'if a:\n  b\nc', false],
])('in %s, %j and %j differ only in comments: %s', (path, before, after, same) => {
  expect(withoutComments(path, before) === withoutComments(path, after)).toBe(same);
});
