import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { repository } from '../../cli/fixtures/repository.ts';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

const lines = (name: string, fields: string, limit: string) => `{ name: '${name}', ${fields}, decoder(_, { emit }) {
  let held = Buffer.alloc(0);
  return { write(chunk) {
    held = Buffer.concat([held, chunk]);
    for (let end; (end = held.indexOf(10)) >= 0; held = held.subarray(end + 1)) emit(held.subarray(0, end));
    if (held.length > ${limit}) throw new Error('too long');
  } };
} }`;
const SAMPLES = String.raw`samples: ['ab\n']`;

async function run(files: Record<string, string>, ...flags: string[]) {
  const { result, stderr } = await new Sandbox(files).run(
    'run',
    's.mjs',
    '--checks',
    'ownership',
    '--effort',
    '0.01',
    ...flags,
  );
  expect(result.error, stderr).toBeUndefined();
  return { result, found: result.findings.map(({ subject, kind }) => `${subject} ${kind}`) };
}

it('holds a line without end to a stated limit, and only remarks on it where none is stated', async () => {
  const stated = `${SAMPLES}, maxBuffered: '1MiB'`;
  const formatted = "format: 'line', options: { maxLength: 5_000_000 }";
  const subjects = [
    lines('keeps', stated, 'Infinity'),
    lines('right', stated, '2 ** 20'),
    lines('format', formatted, 'Infinity'),
    lines('unstated', SAMPLES, 'Infinity'),
    lines('limited', SAMPLES, '10 * 2 ** 20'),
  ];
  const { result, found } = await run({ 's.mjs': `export default [${subjects}]` }, '--effort', '0.2');
  expect(found).toEqual(['keeps memory', 'format memory']);
  const remarked = result.subjects.filter(({ notes }) =>
    notes.join().includes('keeps an unfinished frame without limit'),
  );
  expect(remarked.map(({ name }) => name)).toEqual(['unstated']);
});

it('stops a decoder that emits for ever on a line without end, and says so', async () => {
  const loops = lines('loops', SAMPLES, '0').replace(
    /if \(held.length > 0.*/,
    "while (chunk.length > 4000 && held.length > 8000 && held.length < 20_000) emit('a');",
  );
  const right = lines('right', SAMPLES, '2 ** 20');
  const { result } = await run({ 's.mjs': `export default [${loops}, ${right}]` }, '--effort', '0.2');
  expect(result.subjects.map(({ notes }) => notes.join().includes('far more frames'))).toEqual([true, false]);
});

it('finds a list of headers that grows without end in Python, though each line is limited', async () => {
  const python = String.raw`
class Headers:
    most = None
    def __init__(self, options, emit):
        self.emit, self.held, self.headers = emit, b"", {}
    def write(self, chunk):
        *lines, self.held = (self.held + chunk).split(b"\n")
        for line in [*lines, self.held]:
            if len(line) > 200:
                raise ValueError("a line is too long")
        for line in lines:
            if line:
                self.headers[line.partition(b":")[0].hex()] = line
            else:
                self.emit(self.headers)
                self.headers = {}
            if self.most and len(self.headers) > self.most:
                raise ValueError("too many headers")

class Limited(Headers):
    most = 100
`;
  const subjects = ['Headers', 'Limited'].map((name) => ({
    name,
    samples: ['host: a\n\n'],
    maxBuffered: '32KiB',
    python: { decoder: `codec:${name}` },
  }));
  const { found } = await run({ 'codec.py': python, 's.mjs': `export default ${JSON.stringify(subjects)}` });
  expect(found).toEqual(['Headers memory']);
});

it('finds a decoder that reserves what a header claims', async () => {
  const subject = (
    name: string,
    size: string,
  ) => `{ name: '${name}', samples: [{ hex: '000000026162' }], decoder(_, { emit }) {
    let [held, body] = [Buffer.alloc(0)];
    return { write(chunk) {
      for (held = Buffer.concat([held, chunk]); held.length >= 4; body = undefined) {
        const size = held.readUInt32BE();
        body ??= Buffer.allocUnsafeSlow(${size});
        if (held.length < 4 + size) return;
        emit(held.subarray(4, 4 + size));
        held = held.subarray(4 + size);
      }
    } };
  } }`;
  const subjects = [subject('believes', 'size'), subject('right', 'Math.min(size, 65536)')];
  const { result, found } = await run({ 's.mjs': `export default [${subjects}]` }, '--effort', '0.2');
  expect(found).toEqual(['believes memory']);
  expect(result.findings[0].summary).toMatch(/reserves 128 MiB for \d bytes/);
});

it('finds a decoder that reserves room for as many items as a count claims', async () => {
  const subject = (
    name: string,
    room: string,
  ) => `{ name: '${name}', samples: ['*2\\nab\\ncd\\n'], decoder(_, { emit }) {
    let [text, items, count, ends] = ['', [], 0];
    return { write(chunk) {
      const lines = (text + chunk.toString('latin1')).split('\\n');
      text = lines.pop();
      for (const line of lines) {
        if (count) ends[items.push(line)] = line.length;
        else if (/^\\*[1-9]\\d{0,7}$/.test(line)) [count, ends] = [Number(line.slice(1)), new Int32Array(${room})];
        else throw new Error('no count');
        if (items.length === count) [items, count] = [[], 0 * Boolean(emit(items))];
      }
    } };
  } }`;
  const subjects = [subject('believes', 'Number(line.slice(1))'), subject('right', '16')];
  const { found } = await run({ 's.mjs': `export default [${subjects}]` }, '--effort', '0.2');
  expect(found).toEqual(['believes memory']);
});

it('finds output that is held whole, from gzip behind a length, and passes a decoder that hands it on in pieces', async () => {
  const packed = gzipSync('hello');
  const hex = `${packed.length.toString(16).padStart(8, '0')}${packed.toString('hex')}`;
  const subject = (
    name: string,
    inflate: string,
  ) => `{ name: '${name}', samples: [{ hex: '${hex}' }], output: 'stream', maxBuffered: '1MiB',
    decoder: () => async function* (chunks) {
      let held = Buffer.alloc(0);
      for await (const chunk of chunks) {
        held = Buffer.concat([held, chunk]);
        if (held.length >= 4 && held.readUInt32BE() > 2 ** 20) throw new Error('too long');
        for (let end; held.length >= 4 && held.length >= (end = 4 + held.readUInt32BE()); held = held.subarray(end))
          ${inflate};
      }
    } }`;
  const subjects = [
    subject('whole', 'yield gunzipSync(held.subarray(4, end))'),
    subject('right', 'yield* createGunzip().end(held.subarray(4, end))'),
  ];
  const { found } = await run({
    's.mjs': `import { createGunzip, gunzipSync } from 'node:zlib'; export default [${subjects}]`,
  });
  expect(found).toEqual(['whole memory']);
});

it('notices a limit that goes, though the change names no size', async () => {
  const subject = (check: string) =>
    `const most = Number(process.env.MOST ?? '3000000');\nexport default ${lines('lines', SAMPLES, check)};`;
  const { sandbox, gate } = repository({ 's.mjs': subject('most') });
  sandbox.write('s.mjs', subject('Infinity'));
  expect((await gate('s.mjs')).result.findings).toMatchObject([
    { kind: 'changed', summary: 'no longer reports an error' },
  ]);
});
