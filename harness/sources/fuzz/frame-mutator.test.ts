/** @module-tag slow */
import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../cli/fixtures/sandbox.ts';

// A flag shows only in a longer frame of a type from a table, after a greeting with one more byte than the sample's.
const SUBJECT = `const KINDS = { 1: 'hello', 3: 'ping', 5: 'pong', 38: 'flag' };
export default { name: 'acme', samples: [{ hex: '01 01 04' }], decoder(_, { emit, fail }) {
  let held = Buffer.alloc(0);
  let extended = false;
  return { write(chunk) {
    held = Buffer.concat([held, chunk]);
    while (held.length >= 2 && held.length >= 2 + held[1]) {
      const [kind, body] = [KINDS[held[0]], held.subarray(2, 2 + held[1])];
      held = held.subarray(2 + held[1]);
      if (kind === 'hello') {
        if (body[0] === 77) {
          if (body.length !== 2) return fail(new Error('short greeting'));
          extended = true;
        }
        emit({ kind });
      } else if (kind === 'ping') emit({ ping: 1 });
      else if (kind === 'pong') emit({ pong: 1 });
      else if (kind === 'flag') emit({ on: extended && body.length === 4 ? 'yes' : 'no' });
      else return fail(new Error('unknown'));
    }
  } };
} };`;

test('a recording holds a value that shows only after a handshake, and fails a decoder that gives nothing', async () => {
  const sandbox = new Sandbox({ 'subject.mjs': SUBJECT });
  const gate = async (source: string) => {
    sandbox.write('subject.mjs', source);
    const { code, result } = await sandbox.run('run', 'subject.mjs', '--checks', 'vectors');
    return [code, result.findings[0]?.kind];
  };
  expect((await sandbox.run('record', 'subject.mjs', '--effort', '0.5')).code).toBe(0);
  expect(await gate(SUBJECT)).toEqual([0, undefined]);
  expect(await gate(SUBJECT.replace("'yes'", "'sure'"))).toEqual([1, 'changed']);
  expect(await gate(SUBJECT.replace('held.length >= 2 &&', 'false &&'))).toEqual([1, 'changed']);
});

test('the gate notices a change that shows only in a kind of frame and a version of MQTT that no sample has', async () => {
  const sandbox = new Sandbox({
    'project/.gitignore': 'node_modules',
    'project/subject.cjs': `module.exports = { name: 'mqtt-packet',
      samples: ['101700044d51545404c2003c0003636c690002616c00027077820800010003612f6201', '40020007c000'].map((hex) => ({ hex })),
      decoder(_, { emit, fail }) {
        const parser = require('./src/mqtt.js').parser().on('packet', emit).on('error', fail);
        return { write: (chunk) => void parser.parse(chunk) };
      } };`,
  });
  symlinkSync(join(ROOT, 'impls/node_modules'), sandbox.path('project/node_modules'), 'junction');
  cpSync(join(ROOT, 'impls/node_modules/mqtt-packet'), sandbox.path('project/src'), { recursive: true });
  for (const args of [['init'], ['add', 'project'], ['commit', '-m', 'start']])
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
      cwd: sandbox.folder,
      stdio: 'pipe',
    });
  const parser = sandbox.read('project/src/parser.js');
  sandbox.write('project/src/parser.js', parser.replace(/(debug\('_parseDisconnect'\)\s+if \(.*=== )5/, '$16'));
  const { result } = await sandbox.run('run', 'project/subject.cjs', '--checks', 'vectors', '--against', 'git:HEAD');
  expect(result.findings).toMatchObject([{ kind: 'changed', summary: expect.stringContaining('reasonCode') }]);
});

test('a value too deep for a vector file is not recorded', async () => {
  const sandbox = new Sandbox({
    'subject.mjs': `export default { name: 'deep', samples: [{ hex: '01' }], decoder: (_, { emit }) => ({ write(chunk) {
      for (const byte of chunk) emit({ value: byte === 9 ? JSON.parse('['.repeat(70) + ']'.repeat(70)) : 0 });
    } }) };`,
  });
  expect((await sandbox.run('record', 'subject.mjs', '--effort', '0.05')).code).toBe(0);
  expect((await sandbox.run('run', 'subject.mjs', '--checks', 'vectors')).code).toBe(0);
});
