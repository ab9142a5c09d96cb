// A Netty project of two modules under `--against`, built with plain javac and jar.
import assert from 'node:assert/strict';
import { mkdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Shell } from '../package/commands.ts';

const JAVAC = 'javac -J-XX:TieredStopAtLevel=1';
const BUILD = `${JAVAC} -d common/target/classes common/src/main/java/*.java && jar cf common/target/common.jar -C common/target/classes . && ${JAVAC} -cp "common/target/common.jar:$JARS/*" -d wire/target/classes wire/src/main/java/*.java`;
const [TAG, DECODER] = ['common/src/main/java/Tag.java', 'wire/src/main/java/Wire.java'];
const tag = (value: number): string => `public class Tag { public static int of() { return ${value}; } }`;
const decoder = (
  more: number,
  name = 'in',
): string => `public class Wire extends io.netty.handler.codec.ByteToMessageDecoder {
  protected void decode(io.netty.channel.ChannelHandlerContext c, io.netty.buffer.ByteBuf ${name}, java.util.List<Object> out) {
    out.add(${name}.readByte() + Tag.of() + ${more}); } }`;

/** `jars` is a folder that holds Netty. */
export function tryModules(shell: Shell, jars: string): void {
  const write = (name: string, text: string): void => {
    mkdirSync(dirname(join(shell.folder, name)), { recursive: true });
    writeFileSync(join(shell.folder, name), text);
  };
  const build = `JARS='${jars}'; ${BUILD}`;
  const gate = (what: string, code: number, ...flags: string[]): void => {
    rmSync(join(shell.folder, 'reports'), { recursive: true, force: true });
    const quick = ['--checks', 'vectors', '--effort', '0.01', '--jobs', '1', '--against', 'git:HEAD'];
    const framecheck = ['env', 'JAVA_TOOL_OPTIONS=-XX:+UseG1GC', 'node_modules/.bin/framecheck'];
    shell.run([...framecheck, 'run', 'subject.json', ...quick, ...flags], code);
    if (code === 2) assert.match(shell.result().error ?? '', /(older than its source|has changed, but).*--build/);
    if (code === 1) assert.equal(shell.result().findings[0].kind, 'changed');
    console.log(`ok  Netty: ${what} exits with ${code}`);
  };
  const classpath = ['wire/target/classes', 'common/target/common.jar', `${jars}/*`];
  write('subject.json', JSON.stringify({ name: 'wire', samples: ['ab'], jvm: { classpath, decoder: 'new Wire()' } }));
  write('.gitignore', 'target\nreports\nnode_modules\n');
  write(TAG, tag(1));
  write(DECODER, decoder(1));
  write('wire/src/main/java/Other.java', 'class Other { int a = 1; }');
  for (const args of [['init'], ['add', '-A'], ['commit', '-m', 'start']])
    shell.run(['git', '-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args]);

  write(DECODER, decoder(1, 'bytes'));
  gate('a refactoring that gives the same classes, with a build,', 0, '--build', build);
  write(TAG, `// A comment.\n${tag(1)}`);
  write('wire/src/main/java/Other.java', 'class Other { int a = 2; }');
  gate('the same beside a comment and other code, without a build,', 0);
  write(DECODER, decoder(2));
  gate('Java that was not compiled again', 2);
  utimesSync(join(shell.folder, DECODER), 1, 1);
  gate('the same, with an old date on the source,', 2);
  write(DECODER, decoder(1));
  write(TAG, tag(2));
  gate('a change in a sibling module, with a build,', 1, '--build', build);
  gate('the same without one', 2);
}
