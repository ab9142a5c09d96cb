import { expect, test } from 'vitest';
import { heartbeat, SLOT } from '../../core/heartbeat.ts';
import { Problem } from '../../core/problem.ts';
import { Connection } from './connection.ts';
import { start } from './fixtures/start.ts';

test('a request goes out as one line, and a reply of many chunks comes back whole', async () => {
  const { connection } = start('process.stdin.pipe(process.stdout)');
  const large = { text: 'é'.repeat(200_000) };
  expect([await connection.exchange(large), await connection.exchange({ n: 2 })]).toEqual([large, { n: 2 }]);
});

test('blank lines, CRLF and a byte order mark are tolerated', async () => {
  const { connection } = start(String.raw`process.stdout.write('\ufeff{"n":1}\r\n\r\n{"n":2}\n')`);
  expect([await connection.exchange(), await connection.exchange()]).toEqual([{ n: 1 }, { n: 2 }]);
});

test('the process gets the variables of its subject', async () => {
  const { connection } = start('console.log(JSON.stringify({ toy: process.env.TOY }))', { TOY: 'yes' });
  expect(await connection.exchange()).toEqual({ toy: 'yes' });
});

test.each([
  ['prints prose', 'console.log("hello")', 'garbage', '"hello"'],
  ['prints JSON that is no object', 'console.log("[1]")', 'garbage', '"[1]"'],
  ['exits', 'console.error("oops"); process.exit(3)', 'exit', 'code 3. Its stderr: oops'],
  ['is killed', 'process.kill(process.pid, "SIGKILL")', 'exit', 'ended by SIGKILL'],
])('a process that %s has crashed', async (_what, script, site, words) => {
  await expect(start(script).connection.exchange()).rejects.toMatchObject({
    fault: { kind: 'crash', site, summary: expect.stringContaining(words) },
  });
});

test('both ends of a long stack trace are kept', async () => {
  const script = 'console.error("Cause\\n" + "  at call\\n".repeat(5000) + "Last"); process.exitCode = 1';
  await expect(start(script).connection.exchange()).rejects.toThrow(/Its stderr: Cause\n.* … .*Last$/s);
});

test('a line that nobody asked for is not taken for the next reply', async () => {
  const { connection } = start(String.raw`process.stdout.write('{}\n{"stray":1}\n')`);
  await connection.exchange();
  await expect(connection.exchange({})).rejects.toMatchObject({ fault: { site: 'garbage' } });
});

test('every request to a closed process fails', async () => {
  const { connection } = start('process.stdin.resume()');
  connection.close();
  for (const n of [1, 2]) await expect(connection.exchange({ n })).rejects.toMatchObject({ fault: { site: 'exit' } });
});

test('a missing program is a mistake of the user, not a crash', async () => {
  const connection = new Connection({ command: ['./no-such-program'], cwd: '.', env: {} });
  await expect(connection.exchange()).rejects.toBeInstanceOf(Problem);
});

test('a line without end is cut off as a crash', async () => {
  const { connection } = start('process.stdout.write(Buffer.alloc(257 * 2 ** 20))');
  await expect(connection.exchange()).rejects.toThrow('a line of over 256 MiB');
});

test('a notice of loading is a sign of life and no reply, but not without end', async () => {
  const { connection } = start(`console.log('{"loading":true}\\n'.repeat(300) + '{"a":1}')`);
  const before = heartbeat.shared[SLOT.beats];
  expect(await connection.exchange()).toEqual({ a: 1 });
  expect(heartbeat.shared[SLOT.beats] - before).toBe(240);
});
