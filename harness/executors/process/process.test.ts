/** @module-tag slow */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { beforeAll, expect, test } from 'vitest';
import { type Ran, ROOT, Sandbox } from '../../cli/fixtures/sandbox.ts';

/** A framer of NUL-delimited frames. Its subjects go wrong, each in its own way, on a frame that starts with byte c3, or an empty one. */
const adapter = String.raw`
import { appendFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
const say = (message) => { const line = JSON.stringify(message); note(line); console.log(line); };
let noted = 0;
const note = (line) => noted++ < 9 && appendFileSync('lines.jsonl', line + '\n');
const ids = ['right', 'trims', 'exits', 'hangs', 'chats', 'leaks'];
say({ protocol: 1, name: 'toy', version: '1.0', subjects: ids.map((id) => ({ id, format: 'delimiter', options: { delimiters: ['\0'] } })) });
function run(id, chunks) {
  const transcript = { events: [], live: 0 };
  let frame = [];
  chunks.forEach((chunk, after) => {
    for (const byte of Buffer.from(chunk, 'hex')) {
      if (byte !== 0) { frame.push(byte); continue; }
      if (frame[0] === 0xc3) {
        if (id === 'trims') frame.shift();
        if (id === 'exits') { console.error('last words'); process.exit(3); }
        if (id === 'hangs') for (;;);
        if (id === 'chats') console.log('debug: here');
      }
      if (id === 'leaks' && frame.length === 0) transcript.live++;
      transcript.events.push({ frame: Buffer.from(frame).toString('hex'), after });
      frame = [];
    }
  });
  return transcript;
}
for await (const line of createInterface({ input: process.stdin })) {
  note(line);
  const { subject, cases } = JSON.parse(line);
  say({ transcripts: cases.map(({ chunks }) => run(subject, chunks)) });
}`;

const subjects = `export default [
  { command: [process.execPath, 'adapter.mjs'] },
  { name: 'cobol', command: ['cobc'], absent: 'cobc is not installed' },
];`;

let sandbox: Sandbox;
let ran: Ran;
beforeAll(async () => {
  sandbox = new Sandbox({ 'in/adapter.mjs': adapter, 'in/s.mjs': subjects });
  ran = await sandbox.run(
    'run',
    'in/s.mjs',
    '--checks',
    'segmentation,ownership',
    '--effort',
    '0.1',
    '--timeout',
    '600ms',
  );
});
const findingsOf = (id: string) => ran.result.findings.filter(({ subject }) => subject === `toy/${id}`);

test('a correct process passes, under its announced name', () => {
  expect(ran.result.subjects[0]).toMatchObject({
    name: 'toy/right',
    version: '1.0',
    style: 'process',
    status: 'passed',
  });
});

test.each([
  ['trims', 'wrong-output', /1 byte lost/],
  ['exits', 'crash', /exited with code 3.*last words/],
  ['hangs', 'hang', /no progress/],
  ['chats', 'crash', /"debug: here" to stdout/],
  ['leaks', 'leak', /never released 1 buffer/],
])('one that %s is a shrunk %s', (id, kind, summary) => {
  expect(findingsOf(id)[0]).toMatchObject({
    kind,
    chunks: [id === 'leaks' ? '00' : 'c300'],
    summary: expect.stringMatching(summary),
  });
});

test('an absent one is not run, and says why', () => {
  expect(ran.result.subjects.at(-1)).toMatchObject({
    name: 'cobol',
    status: 'not-run',
    notes: ['Not run: cobc is not installed'],
  });
});

test('both directions keep to the published schema', () => {
  const valid = new Ajv2020({ strict: false }).compile(
    JSON.parse(readFileSync(join(ROOT, 'schemas/process-protocol.json'), 'utf8')),
  );
  const lines = sandbox.read('in/lines.jsonl').trim().split('\n');
  expect(lines.length).toBeGreaterThan(8);
  expect(lines.filter((line) => !valid(JSON.parse(line)))).toEqual([]);
  expect(valid({ transcripts: [{ events: [{ frame: 'xyz', after: 0 }] }] })).toBe(false);
});

test.each([
  ["['no-such-program-here']", /no program "no-such-program-here"/],
  ["'python3 adapter.py'", /command: expected a list/],
  ["[process.execPath, '-e', 'console.error(\"no module\"); process.exit(1)']", /exited with code 1.*no module/],
  ["[process.execPath, '-e', 'console.log(JSON.stringify({ protocol: 2 }))']", /protocol: expected 1/],
])('the command %s is a clear error', async (command, message) => {
  const { code, stderr } = await new Sandbox({ 's.mjs': `export default { command: ${command} };` }).run(
    'run',
    's.mjs',
  );
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
