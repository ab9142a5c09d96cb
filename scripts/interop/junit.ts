// Findings become JUnit tests, which fail on the faults and pass on their fixes.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Finding } from 'framecheck';
import type { Shell } from '../package/commands.ts';
import { writeTest } from './written-test.ts';

const JUNIT = 'org.junit.platform:junit-platform-console-standalone:1.10.2';
const [SOURCES, TESTS] = ['src/main/java/com/acme', 'src/test/java/com/acme'];
const QUICK = '-XX:TieredStopAtLevel=1';

/** Writes a test for the first finding of each of these subjects. */
export function writeJUnitTests(shell: Shell, findings: Finding[], ...subjects: string[]): void {
  for (const name of subjects) {
    const finding = findings.find(({ subject }) => subject === name);
    assert.ok(finding, name);
    writeTest(shell, finding, `${TESTS}/${name.replace('-', '')}Test.java`);
  }
}

/** All `count` tests fail, and pass on a copy of the sources with the `mends` made. */
export function tryJUnit(shell: Shell, count: number, mends: string[][]): void {
  shell.run(['mvn', '-B', '-q', 'dependency:copy', `-Dartifact=${JUNIT}`, '-DoutputDirectory=target/junit']);
  const filesIn = (folder: string): string[] => readdirSync(join(shell.folder, folder));
  const pathWith = (classes: string): string =>
    [classes, 'target/tests', 'target/dependency/*', 'target/junit/*'].join(delimiter);
  const compile = (folder: string, into: string): void => {
    const files = filesIn(folder).map((file) => join(folder, file));
    shell.run(['javac', `-J${QUICK}`, '-encoding', 'UTF-8', '-cp', pathWith('target/classes'), '-d', into, ...files]);
  };
  const launcher = 'org.junit.platform.console.ConsoleLauncher';
  const test = (classes: string, code: number): string =>
    shell.run(['java', QUICK, '-cp', pathWith(classes), launcher, 'execute', '--select-package=com.acme'], code);

  compile(TESTS, 'target/tests');
  assert.equal(test('target/classes', 1).match(/=> org\.opentest4j\.AssertionFailedError/g)?.length, count);
  mkdirSync(join(shell.folder, 'target/mended'));
  for (const file of filesIn(SOURCES)) {
    const faulty = readFileSync(join(shell.folder, SOURCES, file), 'utf8');
    const mended = mends.reduce((text, [wrong, right]) => text.replace(wrong, right), faulty);
    writeFileSync(join(shell.folder, 'target/mended', file), mended);
  }
  compile('target/mended', 'target/mended-classes');
  assert.match(test('target/mended-classes', 0), new RegExp(` ${count} tests successful`));
  console.log('ok  Netty: written tests fail, and pass once the faults are mended');
}
