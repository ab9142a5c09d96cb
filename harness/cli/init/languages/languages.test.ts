import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { repository } from '../../fixtures/repository.ts';
import { Sandbox } from '../../fixtures/sandbox.ts';
import { java } from './java.ts';
import { python } from './python.ts';
import { languageOf, starterIn } from './starter.ts';

const MODULE = {
  'pom.xml': '',
  'wire/src/main/java/com/example/Base.java':
    'package com.example; abstract class Base<T extends Number> extends ByteToMessageDecoder {}',
  'wire/src/main/java/com/example/Wire.java': `package com.example;
    // class Old extends ByteToMessageDecoder {}
    public class Wire { static class FrameDecoder extends Base<Long> {
      private FrameDecoder() {}
      FrameDecoder(int most, boolean strict, Map<A, B> more) {}
      FrameDecoder(final int most) {}
    } }`,
  'wire/src/test/java/Mock.java': 'class Mock extends ByteToMessageDecoder {}',
};

test("a Maven module's decoder is found by way of its base class, with its shortest constructor", () => {
  const { folder } = new Sandbox(MODULE);
  const { subjects, build } = starterIn(java, folder, {});
  const [[path, text]] = Object.entries(subjects);
  expect(path).toBe('subjects/frame-decoder.ts');
  expect(text).toContain("decoder: 'new com.example.Wire.FrameDecoder(65536)'");
  expect(text).toContain("'../wire/target/classes'");
  expect(build).toContain('package');
  expect(() => starterIn(java, folder, { decoder: 'Old' })).toThrow(/--decoder: .*Old/);
});

test.each([
  [java, { 'pom.xml': '<maven.compiler.release>17</maven.compiler.release>' }, 'java-version: 17', 'mvn '],
  [java, { 'pom.xml': '<source>1.8</source>', mvnw: '' }, 'java-version: 11', './mvnw '],
  [java, { 'build.gradle.kts': 'JavaLanguageVersion.of(25)' }, 'java-version: 25', 'gradle '],
  [python, { 'pyproject.toml': '', '.python-version': '3.10\n' }, "python-version: '3.10'", undefined],
  [python, { 'pyproject.toml': 'requires-python = ">=3.9, <3.12"' }, "python-version: '>=3.9 <3.12'", undefined],
])("the workflow and the build are the project's own: %#", (language, files, version, tool) => {
  const { setUp, build } = starterIn(language, new Sandbox(files).folder, {});
  expect(setUp.flat()).toContain(`  ${version}`);
  expect(build?.slice(0, tool.length)).toBe(tool);
});

test.each(['go', 'rust'])(
  'an adapter in %s is built by the config, for the base too',
  { tags: 'slow' },
  async (language) => {
    const { sandbox, git, commit, gate } = repository({});
    await sandbox.run('init', '--language', language);
    commit();
    const file = git('ls-files', 'subjects/adapter/*decoder.*').trim();
    expect((await gate()).code).toBe(0);
    sandbox.write(file, sandbox.read(file).replace("'\\n'", "'o'"));
    expect((await gate()).result.findings.map(({ kind }) => kind)).toContain('changed');
  },
);

test('a decoder in JavaScript comes before a pom.xml, and the flag before both', () => {
  expect(languageOf(new Sandbox(MODULE).folder, {})).toBe(java);
  const { folder } = new Sandbox({
    ...MODULE,
    'lines.js': 'export class Lines extends Transform { _transform(chunk) {} }',
  });
  expect(languageOf(folder, {})).toBeUndefined();
  expect(languageOf(folder, { language: 'java' })).toBe(java);
  expect(() => languageOf(folder, { language: 'cobol' })).toThrow(/--language: .*cobol/);
});

test('a pyproject.toml leads to a start that runs, and to a workflow that installs the project first', async () => {
  const box = new Sandbox({
    'pyproject.toml': '[project]',
    'acme/wire.py': 'class Parser:\n  def feed(self, data): pass',
  });
  expect((await box.run('init')).stdout).toContain('acme.wire:Parser, which needs a wrapper');
  const { steps } = parse(box.read('.github/workflows/framecheck.yml')).jobs.framecheck;
  expect(steps.map(({ uses, run }) => uses ?? run).join()).toMatch(/setup-python.*pip install -e \..*framecheck run/);
  const { code, result } = await box.run('run', '--checks', 'vectors');
  expect([code, result.subjects[0].checks.vectors.status]).toEqual([0, 'passed']);
});
