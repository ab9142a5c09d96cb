import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../fixtures/sandbox.ts';

const WIRE = `import { EventEmitter } from 'node:events';
export class Queue {
  #held = Buffer.alloc(0);
  constructor({ lengthBytes }) { this.size = lengthBytes; }
  append(chunk) { this.#held = Buffer.concat([this.#held, chunk]); }
  readMessage() {
    if (this.#held.length < this.size) return null;
    const end = this.size + this.#held.readUIntBE(0, this.size);
    if (this.#held.length < end) return null;
    const body = this.#held.subarray(this.size, end);
    this.#held = this.#held.subarray(end);
    return { body, at: process.hrtime.bigint() };
  }
}
export class PairDecoder {
  held = [];
  feed(chunk) {
    const pairs = [];
    for (const byte of chunk) if (this.held.push(byte) === 2) pairs.push(Buffer.from(this.held.splice(0)));
    return pairs;
  }
}
export const createParser = ({ onLine }) => {
  let held = '';
  return { feed(text) { const lines = (held + text).split('\\n'); held = lines.pop(); for (const line of lines) onLine(line); } };
};
export class BodyParser extends EventEmitter {
  parse(chunk) { if (chunk.length) this.emit('body', { data: chunk }); }
}
export async function readByte(file) { return (await file.read(1))[0]; }
export class ConnectionReader {
  constructor(socket) { this.socket = socket; }
  feed(chunk) { this.socket.pause(); return [chunk.length]; }
}
export class PairEncoder { write(message) { return [message]; } }
`;

const TESTS = `import { Socket } from 'node:net';
import { test } from 'node:test';
import * as wire from '../src/wire.js';
test('all', async () => {
  const queue = new wire.Queue({ lengthBytes: 2 });
  for (const hex of ['0002', '6869']) queue.append(Buffer.from(hex, 'hex'));
  queue.readMessage();
  new wire.PairDecoder().feed(Buffer.from('wxyz'));
  wire.createParser({ onLine: (line) => line }).feed('é\\nz\\n');
  new wire.BodyParser().on('body', () => {}).parse(Buffer.from('body'));
  await wire.readByte({ read: () => Buffer.from('z') });
  new wire.ConnectionReader(new Socket()).feed(Buffer.from('z'));
  new wire.PairEncoder().write(Buffer.from('z'));
  throw new Error('fails');
});`;

test('failing tests still give a subject of each shape, which a run then holds to its cuts', async () => {
  const box = new Sandbox({ 'package.json': '{"type":"module"}', 'src/wire.js': WIRE, 'test/wire.js': TESTS });
  const { stdout, stderr } = await box.run('init', '--tests', 'node test/wire.js');
  expect(stdout, stderr).toMatch(/tests exited with code 1.*will be committed.*Left +ConnectionReader: .* a stream/s);
  expect(readdirSync(box.path('subjects')).join(' ')).toBe(
    'body-parser.ts connection-reader.ts.todo create-parser.ts pair-decoder.ts queue.ts read-byte.ts',
  );
  expect(box.read('subjects/queue.ts')).toMatch(
    /new Queue\(\{ lengthBytes: 2 \}\), write: 'append', poll: 'readMessage'.*ignore: \['at'\].*00026869/s,
  );
  expect(box.read('subjects/body-parser.ts')).toMatch(/events: \['body'\].*pieces: 'data'/s);

  box.write('src/wire.js', WIRE.replace('const pairs = [];', 'const pairs = []; this.held = [];'));
  const { result } = await box.run('run', '--checks', 'segmentation', '--effort', '0.01');
  expect([result.subjects.length, ...new Set(result.findings.map(({ subject }) => subject))]).toEqual([
    5,
    'pair-decoder',
  ]);
});

test('lists of bytes are input, a returned error rejects, and options that make cuts matter are passed over', async () => {
  const box = new Sandbox({
    'package.json': '{"type":"module"}',
    'src/words.js': `import { EventEmitter } from 'node:events';
export class WordParser extends EventEmitter {
  constructor({ partial }) { super(); this.partial = partial; }
  start() { this.word = ''; }
  parse(bytes) {
    for (const byte of bytes) {
      if (byte > 127) return new Error('not ASCII');
      if (byte !== 32) this.word += String.fromCharCode(byte);
      else { this.emit('word', { name: this.word, file: this.word < 'c' ? () => {} : { name: Math.random() } }); this.word = ''; }
    }
    if (this.partial && this.word) this.emit('word', { name: this.word, partial: true });
  }
}`,
    'test/words.js': `import { WordParser } from '../src/words.js';
for (const partial of [true, false]) {
  const parser = new WordParser({ partial }).on('word', () => {});
  parser.start();
  if (partial) parser.emit = parser.emit.bind(parser);
  parser.parse([...Buffer.from(partial ? 'ab cd e f g' : 'ab cd ')]);
}`,
  });
  const { stderr } = await box.run('init', '--tests', 'node test/words.js');
  expect(readdirSync(box.path('subjects')), stderr).toEqual(['word-parser.ts']);
  expect(box.read('subjects/word-parser.ts')).toMatch(/partial: false.*parser.start\(\).*ignore: \['file'\]/s);
  expect((await box.run('run', '--checks', 'segmentation,properties', '--effort', '0.05')).code).toBe(0);
});

test('Vitest is tapped, with TypeScript and a default export', async () => {
  const box = new Sandbox({
    'p/package.json': '{}',
    'p/src/byte-parser.ts': 'export default class { feed(chunk: Uint8Array): number[] { return [...chunk]; } }',
    'p/a.test.ts': `import { test } from 'vitest'; import Parser from './src/byte-parser';
      test('a', () => { new Parser().feed(Uint8Array.of(1, 2)); });`,
  });
  mkdirSync(box.path('p/node_modules'));
  symlinkSync(`${ROOT}node_modules/vitest`, box.path('p/node_modules/vitest'), 'junction');
  const { stderr } = await box.run('init', 'p', '--tests', 'node node_modules/vitest/vitest.mjs');
  expect(box.read('p/subjects/byte-parser.ts'), stderr).toContain("parser: new ByteParser(), feed: 'feed'");
});

test.each([
  [['echo no such test; exit 3'], /ran no decoder.*exited with code 3: no such test/],
  [['sleep 600', '--time-limit', '1s'], /did not end in 1 s/],
])('%s gives an error, and nothing is written', async (args, message) => {
  const box = new Sandbox();
  const { code, stderr } = await box.run('init', '--tests', ...args);
  expect([code, stderr, readdirSync(box.folder)]).toEqual([2, expect.stringMatching(message), ['node_modules']]);
});
