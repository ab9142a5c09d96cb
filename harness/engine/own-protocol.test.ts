import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { Sandbox } from '../cli/fixtures/sandbox.ts';
import { checkSubject } from '../embed/check-subject.ts';
import type { Result } from '../index.ts';

const LEARNT = fileURLToPath(new URL('fixtures/learnt.ts', import.meta.url));
const LINES = `
const lines = (emit, change = (line) => line) => {
  let rest = '';
  return { write(chunk) { const all = (rest + chunk.toString('latin1')).split('\\n'); rest = all.pop(); for (const line of all) emit(change(line)); } };
};`;

const kindsOf = ({ findings }: Result, name: string) => [
  ...new Set(findings.filter(({ subject }) => subject === name).map(({ kind }) => kind)),
];
const named = ({ subjects }: Result, name: string) => subjects.find((subject) => subject.name === name);

async function resultOf(source: string, ...args: string[]) {
  return new Sandbox({ 'subject.mjs': source }).run(
    ...(args.length ? args : ['run', '--effort', '0.1']),
    'subject.mjs',
  );
}

describe('a run that shows nothing of a subject', () => {
  test('exits with 2, names the cause and the cure, and still judges the other subjects', async () => {
    const { code, stderr, result } = await resultOf(`
      import { Receiver } from 'ws';
      ${LINES}
      export default [
        { name: 'mute', samples: ['a\\n'], decoder: () => ({ write() {} }) },
        { name: 'hex', samples: ['02 61 62'], decode: (bytes) => (bytes.length === bytes[0] + 1 ? [bytes.subarray(1)] : []) },
        { name: 'writable', samples: [{ hex: '81 01 61' }], decoder: () => new Receiver() },
        { name: 'writable with a format', format: 'line', decoder: () => new Receiver() },
        { name: 'clock', samples: ['a\\n'], decoder: (_, { emit }) => lines(emit, (text) => ({ text, meta: { at: Date.now() } })) },
        { name: 'refuses', messages: [1, 2], encode() { throw new Error('no'); }, decoder: (_, { emit }) => lines(emit) },
        { name: 'right', samples: ['a\\n', 'b'], encode: (x) => x.text, decoder: (_, { emit }) => lines(emit, (text) => ({ text })) },
      ];`);
    expect(code).toBe(2);
    expect(stderr).toContain('subject "mute": no sample gave a frame');
    expect(named(result, 'mute')?.status).toBe('not-run');
    expect(named(result, 'hex')?.hollow).toContain('{ hex: "02 61 62" }');
    expect(named(result, 'writable')?.hollow).toContain('push style');
    expect(named(result, 'writable with a format')?.hollow).toContain('push style');
    expect(named(result, 'clock')?.hollow).toMatch(/meta\.at differs.*ignore: \['at'\]/);
    expect(named(result, 'refuses')?.hollow).toContain('refused every message: no');
    expect(named(result, 'right')).toMatchObject({ status: 'passed', oracles: ['uncut'] });
    expect(named(result, 'right')?.notes.join()).toMatch(
      /samples\[1\] gives no frame.*encoder was not run.*"messages"/,
    );
  });

  test('refuses a frame whose content cannot be read, unless normalize drops that part', async () => {
    const subject = {
      name: 'lazy',
      samples: ['a'],
      decode: (bytes: Buffer) => [{ size: bytes.length, body: Promise.resolve(bytes) }],
    };
    await expect(checkSubject(subject, { effort: 0.02 })).rejects.toThrow('the field "body" is a promise');
    const normalize = (frames: { size: number }[]) => frames.map(({ size }) => ({ size }));
    expect((await checkSubject({ ...subject, normalize }, { effort: 0.02 })).verdict).toBe('pass');
  });
});

test('the tip to add frames is for a subject that has none', async () => {
  const tips = async (checks: string) => {
    const { stdout } = await resultOf(
      `${LINES}
       export default Object.entries({ bare: 'a\\n', framed: { text: 'a\\n', frames: ['a'] } })
         .map(([name, sample]) => ({ name, samples: [sample], decoder: (_, { emit }) => lines(emit) }));`,
      ...['run', '--checks', checks, '--effort', '0.01'],
    );
    return [...stdout.matchAll(/^(\w+): judged by.*\n(?: {2}no case.*\n)*.*add "frames"/gm)].map(([, name]) => name);
  };
  expect(await tips('vectors,properties')).toEqual(['bare']);
  expect(await tips('properties')).toEqual([]);
});

test('frames that come after the end are compared', async () => {
  const { result } = await resultOf(
    `const counting = (name, later, size) => ({ name, samples: ['abc'], decoder(_, { emit }) {
       let n = 0;
       return { write: (chunk) => void (n += size(chunk)), end: () => void later(() => emit({ n })) };
     } });
     export default [
       counting('tick', process.nextTick, () => 1),
       counting('timer', (work) => setTimeout(work, 1), () => 1),
       counting('right', process.nextTick, (chunk) => chunk.length),
       { name: 'only when cut', samples: ['abc'], decoder(_, { emit }) {
         let n = 0;
         return { write: (chunk) => void (n++ || emit('first')), end: () => void (n > 2 && setImmediate(() => emit('stray'))) };
       } },
     ];`,
    ...['run', '--checks', 'segmentation', '--effort', '0.02'],
  );
  for (const name of ['tick', 'timer']) expect(kindsOf(result, name), name).toEqual(['wrong-output']);
  expect(result.findings.some(({ subject, chunks }) => subject === 'only when cut' && chunks?.length === 3)).toBe(true);
  expect(named(result, 'right')?.status).toBe('passed');
});

test('what is learnt from samples finds faults past them, and none in right decoders', { tags: 'slow' }, async () => {
  const { result } = await new Sandbox().run('run', LEARNT, '--checks', 'properties,growth');
  for (const { name, status } of result.subjects)
    expect(status, name).toBe(name.startsWith('right') ? 'passed' : 'failed');
  expect(kindsOf(result, 'length below its own size')).toContain('crash');
  expect(kindsOf(result, 'copies at every write')).toEqual(['superlinear']);
  expect(named(result, 'right varint')?.reach?.reached).toBeGreaterThan(8);
});

test('a large frame is grown from short messages of a published decoder', async () => {
  const { result } = await resultOf(
    `import { Parser as Old } from 'pg-protocol-1.2.4/dist/parser.js';
     import { Parser as Mended } from 'pg-protocol/dist/parser.js';
     const samples = [{ hex: '44 0000000b 0001 00000001 31  43 0000000d 53454c4543542031 00  5a 00000005 49' }];
     export default Object.entries({ Old, Mended }).map(([name, Parser]) => ({ name, samples, decoder(_, { emit }) {
       const parser = new Parser();
       return { write: (chunk) => parser.parse(chunk, emit) };
     } }));`,
    ...['run', '--checks', 'growth'],
  );
  expect(kindsOf(result, 'Old')).toContain('superlinear');
  expect(kindsOf(result, 'Mended')).not.toContain('superlinear');
});

test('frames, messages and normalize give stronger oracles', { tags: 'slow' }, async () => {
  const sandbox = new Sandbox({
    'subject.mjs': `
      import { fc } from 'framecheck';
      import { Parser } from 'htmlparser2';
      ${LINES}
      const json = (name, messages, encode) => ({ name, messages, encode, decoder: (_, { emit }) => lines(emit, (line) => JSON.parse(Buffer.from(line, 'latin1'))) });
      const right = (message) => JSON.stringify(message) + '\\n';
      const records = fc.record({ id: fc.nat(65535), name: fc.string() });
      const html = { samples: ['<p>some text</p>'], decoder: (_, { emit }) => new Parser({ ontext: (text) => emit({ text }), onopentag: (tag) => emit({ tag }) }) };
      const asText = (subject) => ({ ...subject, decoder(...args) { const parser = subject.decoder(...args); return { write: (chunk) => parser.write(chunk.toString('latin1')), end: () => parser.end() }; } });
      const normalize = (frames) => frames.reduce((all, frame) => (all.push('text' in frame && all.at(-1)?.text !== undefined ? { text: all.pop().text + frame.text } : frame), all), []);
      export const others = [
        { name: 'right frames', samples: [{ text: 'a\\nb\\n', frames: ['a', 'b'] }], decoder: (_, { emit }) => lines(emit) },
        { name: 'shouts', samples: [{ text: 'a\\n', frames: ['a'] }], decoder: (_, { emit }) => lines(emit, (line) => line.toUpperCase()) },
        asText({ ...html, name: 'pieces' }),
        asText({ ...html, name: 'right pieces', normalize, samples: [{ text: '<p>ab</p>', frames: [{ tag: 'p' }, { text: 'a' }, { text: 'b' }] }] }),
      ];
      export default [
        json('right', records, right),
        json('right list', [{ id: 1 }, { id: 2 }, { id: 3 }], (message) => { if (message.id === 2) throw new Error('no'); return right(message); }),
        json('wraps', records, (message) => right({ ...message, id: message.id & 0x7fff })),
      ];`,
    'others.mjs': "export { others as default } from './subject.mjs';",
  });
  const run = async (file: string, checks: string) =>
    (await sandbox.run('run', file, '--effort', '0.05', '--checks', checks)).result;
  const cut = await run('others.mjs', 'vectors,segmentation');
  const result = await run('subject.mjs', 'properties');
  for (const { name, status } of [...cut.subjects, ...result.subjects])
    expect(status, name).toBe(name.startsWith('right') ? 'passed' : 'failed');
  expect(named(result, 'right')?.oracles).toContain('messages');
  expect(named(cut, 'shouts')?.oracles).toContain('frames');
  expect(cut.findings.find(({ subject }) => subject === 'pieces')?.hint).toContain("pieces: 'text'");
  const wraps = result.findings.filter(({ subject }) => subject === 'wraps');
  expect(wraps.map(({ messages }) => messages?.map(({ value }) => value))).toEqual([[{ id: 32768, name: '' }]]);

  const file = `reports/latest/findings/wraps-wrong-output-${wraps[0].id}.json`;
  expect((await sandbox.run('replay', file)).code).toBe(1);
  sandbox.write('subject.mjs', sandbox.read('subject.mjs').replace('0x7fff', '0xffff'));
  expect((await sandbox.run('replay', file)).code).toBe(0);
});

test('the fuzzer tries messages, and raises no alarm over streams or rejected input', { tags: 'slow' }, async () => {
  const { result } = await resultOf(
    `import { createGunzip, createGzip, gzipSync } from 'node:zlib';
     import { SaxesParser } from 'saxes';
     import { fc } from 'framecheck';
     ${LINES}
     export default [
       { name: 'right gzip', output: 'stream', samples: [gzipSync('hello, hello')], decoder: () => createGunzip({ chunkSize: 64 }), encoder: () => createGzip() },
       { name: 'right saxes', samples: ['<a b="c">text</a>'], decoder(_, { emit }) {
         const parser = new SaxesParser();
         parser.on('text', (text) => emit({ text }));
         parser.on('opentag', ({ name }) => emit({ name }));
         return { write: (chunk) => void parser.write(chunk.toString('latin1')), end: () => void parser.close() };
       } },
       { name: 'trims', messages: fc.string(), encode: (text) => text.trim() + '\\n', decoder: (_, { emit }) => lines(emit) },
     ];`,
    ...['fuzz', '--runs', '4000', '--jobs', '1'],
  );
  for (const { name, status } of result.subjects)
    expect(status, name).toBe(name.startsWith('right') ? 'passed' : 'failed');
  expect(result.findings.map(({ messages }) => messages?.[0].value)).toEqual([' ']);
});
