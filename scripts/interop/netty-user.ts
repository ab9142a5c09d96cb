// A Netty user's first hour: a new Maven project, a decoder to plain objects, and one sample.

import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding, Jvm } from 'framecheck';
import { Shell } from '../package/commands.ts';
import { tryModules } from './built-user.ts';
import { tryJUnit, writeJUnitTests } from './junit.ts';
import { tryCodecs } from './netty-codecs.ts';

const FRAMECHECK = ['npx', '--no', '--', 'framecheck'];
const FAULTY = 'src/main/java/com/acme/Faulty.java';
const OLDEST_NETTY = 'io.netty:netty-all:4.1.0.Final';
const CLASS_PATH = ['target/classes', 'target/dependency/*'];

const subject = (name: string, jvm: Partial<Jvm> = { decoder: `new com.acme.Faulty.${name}()` }): object => ({
  name,
  samples: ['SET colour red\r\nGET colour\r\n'],
  jvm: { classpath: CLASS_PATH, ...jvm },
});

/** `shell` is in a new folder that has the package installed. */
export function tryNetty(shell: Shell): void {
  cpSync('scripts/interop/maven', shell.folder, { recursive: true });
  shell.run(['mvn', '-B', '-q', 'compile', 'dependency:copy-dependencies']);
  const lines = readFileSync(join(shell.folder, FAULTY), 'utf8').split('\n');
  const run = (subjects: object[], code: number, verb: string, ...flags: string[]): Finding[] => {
    writeFileSync(join(shell.folder, 'subject.json'), JSON.stringify(subjects));
    shell.run([...FRAMECHECK, verb, 'subject.json', ...flags], code);
    return shell.result().findings;
  };
  const expectOne = (findings: Finding[], name: string, kind: string, among = 1): void => {
    const own = findings.filter((finding) => finding.subject === name);
    assert.deepEqual(
      own.map((finding) => finding.kind),
      [kind],
      name,
    );
    const line = 1 + lines.findIndex((text) => text.endsWith(`// ${name}`));
    const at = own[0].at?.slice(0, among) ?? [];
    assert.ok(
      !among || at.some((place) => place.file === FAULTY && place.line === line),
      `${name} is at ${JSON.stringify(at)}`,
    );
    console.log(`ok  Netty: ${name}, ${own[0].summary}`);
  };

  const [, guide] = /```js\n(.*?)```/s.exec(readFileSync('docs/netty.md', 'utf8')) ?? [];
  writeFileSync(join(shell.folder, 'subject.mjs'), guide);
  shell.run([...FRAMECHECK, 'run', 'subject.mjs', '--checks', 'segmentation', '--effort', '0.02']);

  const decoder = 'new com.acme.CommandDecoder()';
  const codec = (name: string, charset: string): object =>
    subject(name, { decoder, encoder: `new com.acme.CommandEncoder("${charset}")` });
  assert.deepEqual(run([codec('right', 'UTF-8')], 0, 'run', '--effort', '0.2'), []);
  const [{ reach, checks, oracles }] = shell.result().subjects;
  assert.ok(reach && reach.reached > 0.8 * reach.total, 'its branches were not seen');
  assert.ok(checks.ownership.cases && checks.growth.cases && oracles?.includes('round-trip'), 'a check did not run');
  console.log('ok  Netty: the right decoder passes');

  const faulty = [...['Cut', 'Leak', 'PoolLeak', 'Unread'].map((name) => subject(name)), codec('Latin1', 'ISO-8859-1')];
  const found = run(faulty, 1, 'run', '--effort', '0.1');
  expectOne(found, 'Cut', 'wrong-output', 0);
  // No stack names this line. Its branches lead to the search that gave up at the cut, just before it.
  assert.match(found.find(({ subject }) => subject === 'Cut')?.at?.[0].file ?? '', /(CommandDecoder|Faulty)\.java$/);
  expectOne(found, 'Leak', 'leak');
  expectOne(found, 'PoolLeak', 'leak');
  expectOne(found, 'Unread', 'crash', 0);
  const inJar = /at io\.netty\.handler\.codec\.ByteToMessageDecoder\.callDecode\(ByteToMessageDecoder\.java:\d+\)/;
  assert.match(found.find(({ subject }) => subject === 'Unread')?.summary ?? '', inJar);
  expectOne(found, 'Latin1', 'wrong-output', 0);
  writeJUnitTests(shell, found, 'Cut', 'Leak', 'PoolLeak', 'Unread');
  expectOne(run([subject('Keyword')], 1, 'fuzz', '--time', '60s', '--bail', '--jobs', '1'), 'Keyword', 'crash');
  expectOne(run([subject('Rescan')], 1, 'run', '--checks', 'growth'), 'Rescan', 'superlinear', 0);

  tryCodecs(shell);
  tryJUnit(shell, 6, [
    ['if (length < 0) searched = in.readableBytes();', ''],
    ['readRetainedSlice', 'readSlice'],
    ['ByteBufAllocator.DEFAULT.buffer', 'io.netty.buffer.Unpooled.buffer'],
    ['if (lineLength(in) == 0)', 'if (false)'],
    ['((HttpContent) each).content().skipBytes(1)', ''],
    ["int length = in.bytesBefore((byte) '\\n');", '$& if (greeted && length < 0) return;'],
  ]);

  const oldest = { classpath: ['target/classes', 'target/oldest/*'] };
  shell.run(['mvn', '-B', '-q', 'dependency:copy', `-Dartifact=${OLDEST_NETTY}`, '-DoutputDirectory=target/oldest']);
  const onOldest = [
    subject('right', { ...oldest, decoder }),
    subject('PoolLeak', { ...oldest, decoder: 'new com.acme.Faulty.PoolLeak()' }),
  ];
  const leaks = run(onOldest, 1, 'run', '--checks', 'ownership', '--effort', '0.01', '--jobs', '1');
  expectOne(leaks, 'PoolLeak', 'leak');
  assert.equal(shell.result().subjects[0].checks.ownership.status, 'passed');

  const edit = (name: string, from: string, to: string): void => {
    const file = join(shell.folder, `src/main/java/com/acme/${name}.java`);
    writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
  };
  for (const args of [['init'], ['add', 'src'], ['commit', '-m', 'start']])
    shell.run(['git', '-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args]);
  const gated = [
    subject('right', { decoder }),
    subject('server', { decoder: 'new com.acme.Conversation.Server()' }),
    subject('client', { decoder: 'new com.acme.Conversation.Client()', requests: ['2'] }),
    {
      ...subject('limited', {
        decoder: 'new LengthFieldBasedFrameDecoder(256, 0, 1, 0, 1)',
        encoder: 'new com.acme.Conversation.Prepender()',
      }),
      samples: [{ hex: '02 6162' }],
    },
  ];
  const quick = ['--effort', '0.03'];
  edit('CommandDecoder', 'length < 0', 'length <= -1');
  shell.run(['mvn', '-B', '-q', 'compile']);
  assert.deepEqual(run(gated.slice(0, 1), 0, 'run', '--jobs', '1', '--against', 'git:HEAD'), []);
  assert.equal(shell.result().subjects[0].checks.against.status, 'passed');
  console.log('ok  Netty: a refactoring passes the whole gate');
  run(gated.slice(0, 3), 0, 'record', ...quick);
  edit('CommandDecoder', 'UTF_8', 'US_ASCII');
  edit('Conversation', '0x06', '0x15');
  edit('Conversation', '> 255', '> 127');
  edit('Conversation', 'in.readableBytes() >= size', 'in.isReadable(size)');
  shell.run(['mvn', '-B', '-q', 'compile']);
  const changes = run(gated, 1, 'run', '--checks', 'vectors', ...quick, '--jobs', '1', '--against', 'git:HEAD');
  assert.deepEqual([...new Set(changes.map(({ kind }) => kind))], ['changed']);
  const statuses = (check: string): string[] => shell.result().subjects.map(({ checks }) => checks[check].status);
  assert.deepEqual(statuses('against'), ['failed', 'failed', 'passed', 'failed']);
  assert.deepEqual(statuses('vectors').slice(0, 3), ['failed', 'failed', 'passed']);
  assert.match(changes.find(({ subject }) => subject === 'server')?.summary ?? '', /reply was 06.*, and is 15/);
  rmSync(join(shell.folder, 'framecheck-recordings'), { recursive: true });
  console.log('ok  Netty: a change of frames, of a reply or of an encoder is noticed');

  const mistakes: [Partial<Jvm>, RegExp][] = [
    [{ decoder: 'new com.acme.Missing()' }, /decoder: the class Missing is not on the class path/],
    [{ decoder: '"text"' }, /decoder: .* does not compile .* String cannot be converted/],
    [{ decoder, classpath: ['target/classes'] }, /Netty is not on it/],
    [{ decoder, classpath: ['build/classes'] }, /build.classes is not there/],
  ];
  for (const [jvm, message] of mistakes) {
    run([subject('mistaken', jvm)], 2, 'run');
    assert.match(shell.result().error ?? '', message);
  }
  console.log('ok  Netty: mistakes are named');

  const modules = join(shell.folder, '../modules');
  mkdirSync(modules);
  symlinkSync(join(shell.folder, 'node_modules'), join(modules, 'node_modules'), 'junction');
  tryModules(new Shell(modules), join(shell.folder, 'target/dependency'));
}
