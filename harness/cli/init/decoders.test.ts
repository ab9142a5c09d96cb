/** @module-tag slow */
import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { Sandbox } from '../fixtures/sandbox.ts';
import { answersFor } from './answers.ts';
import { withQuestions } from './questions.ts';
import { subjectText } from './subject-text.ts';

/** Each gives one frame for each byte. */
const STYLES = {
  transform: `import { Transform } from 'node:stream';
    class Base extends Transform {}
    export class Wire extends Base { _transform(chunk: Buffer, _, done) { for (const b of chunk) this.push(Buffer.of(b)); done(); } }`,
  factory: `export const wire = (limit = 9) => new TransformStream({ transform(chunk, to) { for (const b of chunk) to.enqueue(Buffer.of(b)); } });`,
  transformer: `export default class { transform(chunk, to) { for (const b of chunk) to.enqueue(Buffer.of(b)); } }`,
  generator: `async function* decoder(chunks) { for await (const chunk of chunks) for (const b of chunk) yield Buffer.of(b); }
    export { decoder };`,
  reader: `export async function* wire(body) { const reader = body.getReader();
    for (let chunk; (chunk = (await reader.read()).value); ) for (const b of chunk) yield Buffer.of(b); }`,
  events: `const { EventEmitter } = require('node:events');
    module.exports = class Wire extends EventEmitter { push(chunk) { for (const b of chunk) this.emit('packet', Buffer.of(b)); } end() { this.emit('close'); } };`,
  options: `export class Wire { constructor(private readonly options: { onFrame(frame: Buffer): void }) {}
    private feed(b: number) { this.options.onFrame(Buffer.of(b)); } write(chunk: Buffer) { for (const b of chunk) this.feed(b); } }`,
  closure: `export function createWire({ onEvent, onError }) { function feed(chunk: string) { for (const c of chunk) onEvent(c); } return { feed }; }`,
  property: `export class Wire { onFrame?: (frame: Buffer) => void; parse(chunk: Buffer) { for (const b of chunk) this.onFrame?.(Buffer.of(b)); } }`,
  returned: `export class Wire { push(chunk: Buffer) { return [...chunk].map((b) => Buffer.of(b)); } }`,
  yielded: `export class Wire { *decode(chunk: Buffer) { for (const b of chunk) yield Buffer.of(b); } }`,
};

test('a decoder of each style is found, and wired so that its frames come out', async () => {
  const box = new Sandbox(Object.fromEntries(Object.entries(STYLES).map(([name, text]) => [`src/${name}.ts`, text])));
  const { decoders } = await answersFor(box.folder, {});
  expect(decoders).toHaveLength(Object.keys(STYLES).length);
  for (const [index, decoder] of decoders.entries()) {
    const text = subjectText({ decoder, samples: [] }, box.path('subjects'))
      .replace('samples: []', "samples: [{ text: 'ab', frames: ['a', 'b'] }]")
      .replace("name: '", `name: '${index}`);
    box.write(`subjects/${index}.ts`, text);
  }
  const { code, stdout, stderr } = await box.run('run', 'subjects', '--checks', 'segmentation', '--effort', '0.01');
  expect(code, stdout + stderr).toBe(0);
});

test('the search passes over built code, tests, encoders, firmware and files that it cannot read', async () => {
  const box = new Sandbox({
    'dist/a.js': STYLES.factory,
    'src/a.test.ts': STYLES.factory,
    'test/a.ts': STYLES.factory,
    'src/encoder.ts': STYLES.factory.replace('wire', 'encoder'),
    'src/broken.ts': 'export class { chunk',
    'src/queue.ts': 'export class Queue { chunks = []; push(chunk) { this.chunks.push(chunk); } }',
    'src/wire.ts': `\ufeff${STYLES.returned}`,
    'firmware/boot.bin': 'a',
    'test/data/good.bin': 'a',
    'fixtures/bad.pcap': 'no capture',
  });
  const { decoders, samples, skipped } = await answersFor(box.folder, {});
  expect([...decoders, ...samples].map(({ file }) => file)).toEqual(
    ['src/wire.ts', 'test/data/good.bin'].map((name) => box.path(name)),
  );
  expect(skipped).toEqual([expect.stringContaining('bad.pcap')]);
});

test.each(['index.ts', 'index.ts:Wire'])('--decoder %s is followed through a barrel', async (decoder) => {
  const box = new Sandbox({ 'index.ts': "export * from './wire';", 'wire.ts': STYLES.returned });
  expect((await answersFor(box.folder, { decoder })).decoders).toMatchObject([
    { file: box.path('index.ts'), exported: 'Wire', style: 'an object with push()' },
  ]);
});

test.each([
  [{ decoder: 'wire.ts:Wir' }, /--decoder: wire.ts: unknown export "Wir". Did you mean "Wire"/],
  [{ decoder: 'gone.ts' }, /--decoder: gone.ts: cannot be read: no such file/],
  [{ samples: ['gone.hex'] }, /--samples: gone.hex: cannot be read/],
  [{ format: 'lines' }, /--format: unknown format "lines". Did you mean "line"/],
])('a wrong flag is named: %j', async (flags, message) => {
  await expect(answersFor(new Sandbox({ 'wire.ts': STYLES.returned }).folder, flags)).rejects.toThrow(message);
});

test('an empty answer takes the offer, and a wrong one is asked for again', async () => {
  const box = new Sandbox({ 'wire.ts': STYLES.returned, 'mine.dat': 'a' });
  const [input, output] = [new PassThrough(), new PassThrough()];
  input.write('\nmine.dat\nlines\nline\n');
  expect(await withQuestions(input, output, (ask) => answersFor(box.folder, {}, ask))).toMatchObject({
    decoders: [{ name: 'Wire' }],
    samples: [{ file: box.path('mine.dat') }],
    format: 'line',
  });
  expect(String(output.read())).toContain('Did you mean "line"');
});
