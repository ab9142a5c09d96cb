// A Maven project that plain javac cannot build, under `--against`: it has Lombok, and Kotlin beside Java.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Shell } from '../package/commands.ts';

const BUILD = 'mvn -B -q compile dependency:copy-dependencies';
const [KOTLIN, JAVA] = ['src/main/kotlin/Tags.kt', 'src/main/java/Wire.java'];

export function tryKotlin(shell: Shell): void {
  const git = (...args: string[]): string =>
    shell.run(['git', '-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args]);
  const edit = (name: string, from: string, to: string): void => {
    git('checkout', '--', 'src');
    const file = join(shell.folder, name);
    writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
  };
  const gate = (what: string, code: number, ...flags: string[]): void => {
    rmSync(join(shell.folder, 'reports'), { recursive: true, force: true });
    const quick = ['--checks', 'vectors', '--effort', '0.01', '--jobs', '1', '--against', 'git:HEAD'];
    const printed = shell.run(
      ['sh', '-c', '"$@" 2>&1', 'sh', 'node_modules/.bin/framecheck', 'run', 'subject.json', ...quick, ...flags],
      code,
    );
    if (code === 2) assert.match(printed, /--build/);
    if (code === 1) assert.equal(shell.result().findings[0].kind, 'changed');
    console.log(`ok  Lombok and Kotlin: ${what} exits with ${code}`);
  };
  cpSync(join(import.meta.dirname, 'kotlin'), shell.folder, { recursive: true });
  writeFileSync(join(shell.folder, '.gitignore'), 'target\nreports\nnode_modules\n');
  git('init');
  git('add', '-A');
  git('commit', '-m', 'start');

  edit(JAVA, 'Tags.of(kind)', 'Tags.of(0 + kind)');
  gate('a refactoring, with a build,', 0, '--build', BUILD);
  edit(JAVA, 'readUnsignedByte', 'readByte');
  gate('a change in Java, with a build,', 1, '--build', BUILD);
  edit(KOTLIN, 'and 15', 'and 7');
  gate('a change in Kotlin, with a build,', 1, '--build', BUILD);
  gate('the same without one', 2);
}
