import { describe, expect, it } from 'vitest';
import { Sandbox } from '../cli/fixtures/sandbox.ts';

const QUICK = ['--checks', 'segmentation', '--effort', '0.05'];

/** A header of one byte gives the size of a body, which is emitted as it comes. */
const bodies = (fields: string, { piece = '', fault = '' } = {}) => `
let made = 0;
export default { name: 'bodies', samples: [{ hex: '03616263 026465' }], ${fields}
  decoder(_, { emit }) {
    let left = 0;
    return { write(chunk) {
      while (chunk.length) {
        if (!left) { left = chunk[0]; emit({ type: 'head', size: left }); chunk = chunk.subarray(1); continue; }
        const data = chunk.subarray(0, left);
        left -= data.length;
        chunk = chunk.subarray(data.length);
        emit({ type: 'body', data: ${fault || 'data'}, ${piece} });
      }
    } };
  },
};`;

const run = (subject: string, ...flags: string[]) =>
  new Sandbox({ 's.mjs': subject }).run('run', 's.mjs', ...(flags.length ? flags : QUICK));

describe('a body in pieces', () => {
  it('is offered the line that joins it, with the fields that count the pieces', async () => {
    const { result } = await run(bodies('', { piece: 'last: !left' }));
    expect(result.findings.map(({ hint }) => hint?.split('subject: ')[1])).toContain(
      "pieces: 'data', ignore: ['last']",
    );
    expect(result.findings[0]).toMatchObject({ uncut: true, summary: expect.stringContaining('results differ') });
  });

  it('passes with that line, and still fails where a piece is wrong', async () => {
    const line = "pieces: 'data', ignore: ['last'],";
    expect((await run(bodies(line, { piece: 'last: !left' }))).code).toBe(0);
    const { code, result } = await run(bodies(line, { fault: 'left ? data.subarray(1) : data' }));
    expect([code, result.findings[0].kind, result.findings[0].hint]).toEqual([1, 'wrong-output', undefined]);
  });
});

it('offers no way to join pieces where an empty frame is lost', async () => {
  const { result } = await run(`export default { name: 'fields', samples: ['ab,,c,', 'd,'],
    decoder(_, { emit }) {
      let held = '';
      return { write(chunk) {
        const fields = (held + chunk.toString('latin1')).split(',');
        held = fields.pop();
        fields.forEach((text, index) => { if (text || index) emit({ text }); });
      } };
    } };`);
  expect(result.findings).toHaveLength(1);
  expect(result.findings[0].hint ?? '').not.toContain('pieces');
});

it('does not call input invalid that a decoder rejects whole and takes cut', async () => {
  const { result } = await run(
    `export default { name: 'lines', samples: ['ab\\n', 'c\\n'],
    decoder(_, { emit }) {
      let held = '';
      return { write(chunk) {
        if (chunk.length > 12) throw new Error('the line is too long');
        const lines = (held + chunk.toString('latin1')).split('\\n');
        held = lines.pop();
        lines.forEach((line) => emit(line));
      } };
    } };`,
    ...['--checks', 'segmentation,properties', '--effort', '0.05'],
  );
  expect(result.findings.length).toBeGreaterThan(0);
  expect(result.findings.map(({ valid }) => valid)).not.toContain(false);
});

it('gives a function that takes whole messages a view only in the case that says so', async () => {
  const reader = (read: string) =>
    run(
      `export default { name: 'word', samples: [{ hex: '00000102' }], decode(bytes) {
        if (bytes.length !== 4) throw new Error('not a word');
        return { word: ${read}.getUint32(0) };
      } };`,
      ...['--checks', 'vectors,segmentation,ownership', '--effort', '0.05'],
    );
  expect((await reader('new DataView(bytes.buffer, bytes.byteOffset)')).code).toBe(0);
  const { result } = await reader('new DataView(bytes.buffer)');
  expect(result.findings).toMatchObject([{ view: true }]);
});

describe('a part that cannot be read, in the frames of no sample', () => {
  const flags = ['--checks', 'segmentation,properties,ownership', '--effort', '0.1'];
  const tagged = (value: string) => `export default { name: 'tags', samples: [{ hex: '0102' }],
    decoder: (_, { emit }) => ({ write(chunk) { for (const byte of chunk) emit(byte < 128 ? { byte } : { byte: ${value}, read() {} }); } }) };`;

  it('is a note, and is left out of a recording', async () => {
    const box = new Sandbox({ 's.mjs': tagged('byte') });
    const { code, result } = await box.run('run', 's.mjs', ...flags);
    expect([code, result.subjects[0].notes.join()]).toEqual([0, expect.stringContaining('"read" is a function')]);
    expect((await box.run('record', 's.mjs', '--effort', '0.1')).code).toBe(0);
  });

  it('does not hide a fault in the rest of the frame', async () => {
    const { code, result } = await run(tagged('chunk.length'), ...flags);
    expect([code, result.findings[0].kind]).toEqual([1, 'wrong-output']);
  });
});

describe('a field that moves by itself', () => {
  it.each([
    ['at', 'at: Math.floor(Date.now() / 1000)'],
    ['serial', 'meta: { serial: made++ }'],
  ])('is named with the cure: %s', async (name, piece) => {
    const { code, result } = await run(bodies("pieces: 'data',", { piece }));
    expect([code, result.error]).toEqual([2, expect.stringContaining(`ignore: ['${name}']`)]);
  });

  it('is named where no sample shows it', async () => {
    const piece = 'serial: data.includes(0x80) || data.includes(0xc3) ? made++ : 0';
    const { code, result } = await run(
      bodies("pieces: 'data',", { piece }),
      '--checks',
      'properties',
      '--effort',
      '0.3',
    );
    expect([code, result.error]).toEqual([2, expect.stringContaining("ignore: ['serial']")]);
  });

  it('is never read once it is ignored', async () => {
    const piece = 'get live() { process.exit(3); }, later: Promise.resolve(), at: made++';
    expect((await run(bodies("pieces: 'data', ignore: ['live', 'later', 'at'],", { piece }))).code).toBe(0);
  });
});

it('does not count the time of normalize against the subject', async () => {
  const subject = `export default { name: 'bytes', samples: ['a', 'b'],
    normalize: (frames) => frames.length < 20000 ? frames.reduce((all, frame) => [...all, frame], []) : (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700), frames),
    decoder: (_, { emit }) => ({ write(chunk) { for (const byte of chunk) emit(byte); } }) };`;
  const { code } = await run(subject, '--checks', 'segmentation,growth', '--effort', '0.2', '--timeout', '300ms');
  expect(code).toBe(0);
});

it('runs a subject without a format that has the name of one', async () => {
  const named = (name: string) => bodies("pieces: 'data',").replace("'bodies'", `'${name}'`);
  const box = new Sandbox({ 'a.mjs': named('mqtt'), 'b.mjs': named('websocket') });
  expect((await box.run('run', 'a.mjs', 'b.mjs', '--checks', 'vectors,segmentation', '--effort', '0.02')).code).toBe(0);
});

describe('a habit of reading past the end', () => {
  const reader = (fields = '', samples = "'0107', '020001', '0300000001', '0400000000'") => `
export default { name: 'reader', samples: [${samples}].map((hex) => ({ hex })), ${fields}
  decode(bytes) {
    if (bytes[0] === 1) return { n: bytes.readUInt8(1) };
    if (bytes[0] === 2) return { n: bytes.readUInt16BE(1) };
    if (bytes[0] === 3) return { n: bytes.readUInt32BE(1) };
    if (bytes[0] === 4) return { n: bytes.readFloatBE(1) };
    throw new Error('unknown type');
  },
};`;
  const flags = ['--checks', 'properties', '--effort', '0.1'];

  it('is one finding, which the baseline covers and classify cures', async () => {
    const box = new Sandbox({ 's.mjs': reader() });
    const { result } = await box.run('run', 's.mjs', ...flags);
    expect(result.findings).toMatchObject([{ kind: 'crash', habit: true }]);
    await box.run('baseline', 's.mjs', ...flags);
    box.write('s.mjs', `// A comment.${reader()}`);
    expect((await box.run('run', 's.mjs', ...flags)).code).toBe(0);
    expect((await run(reader(`${result.findings[0].hint?.split('subject: ')[1]},`), ...flags)).code).toBe(0);
  });

  it('is cured by a classify that reads the stack', async () => {
    const classify = "classify: (error) => (error.stack.includes('s.mjs') ? 'corrupt' : 'crash'),";
    expect((await run(reader(classify), ...flags)).result.findings).toEqual([]);
  });

  it('takes two places in a function for whole messages', async () => {
    const { result } = await run(reader('', "'0107', '020001'").replace(/.*=== [34]\).*/g, ''), ...flags);
    expect(result.findings).toMatchObject([{ kind: 'crash', habit: true }]);
  });

  it('does not hide the same error on a sample', async () => {
    const { result } = await run(
      reader('', "'0107', '020001', '0300000001', '0400000000', '05'").replace(
        'throw new',
        'if (bytes[0] === 5) return bytes.readInt8(9);\n throw new',
      ),
      ...flags,
    );
    expect(result.findings.map(({ habit, valid }) => [habit, valid])).toEqual([
      [undefined, true],
      [true, undefined],
    ]);
  });
});
