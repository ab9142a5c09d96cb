import { expect, it } from 'vitest';
import { Sandbox } from '../cli/fixtures/sandbox.ts';

const run = (subject: string, ...flags: string[]) => new Sandbox({ 's.mjs': subject }).run('run', 's.mjs', ...flags);

it('shows a fault on a well-formed frame before one on junk, and calls neither valid unless it knows', async () => {
  // A frame is 78, a length, a body and CR LF. Failing that, the decoder takes all up to any CR LF.
  const { result } = await run(
    `export default { name: 'tracker', samples: [{ hex: '780561626364650d0a' }],
      decoder(_, { emit }) {
        let held = Buffer.alloc(0);
        const next = () => {
          const size = held[1] + 4;
          if (held[0] === 0x78 && held.length >= size && held.readUInt16BE(size - 2) === 0x0d0a) return size;
          const end = held.indexOf('\\r\\n');
          if (end >= 0) return end + 2;
          return 0;
        };
        return { write(chunk) {
          held = Buffer.concat([held, chunk]);
          for (let size; held.length >= 4 && (size = next()); held = held.subarray(size)) emit(held.subarray(0, size));
        } };
      } };`,
    '--checks',
    'segmentation,properties',
    '--effort',
    '0.5',
  );
  const input = Buffer.from(result.findings[0].chunks?.join('') ?? '', 'hex');
  expect([input[0], input[1] + 4, input.subarray(-2).toString()]).toEqual([0x78, input.length, '\r\n']);
  expect(result.findings.map(({ valid }) => valid)).not.toContain(true);
});

it('says when a late frame was due, and when it came', async () => {
  const { stdout } = await run(
    `export default { name: 'slow', samples: ['ab'], decoder(_, { emit }) {
      const held = [];
      return { write(chunk) { held.push(...chunk); if (held.length) emit({ byte: held.shift() }); },
        end() { for (const byte of held) emit({ byte }); } };
    } };`,
    '--checks',
    'segmentation',
    '--effort',
    '0.02',
  );
  expect(stdout).toMatch(/> .* due after chunk 1 .* at the end/);
});

it('tells a stall that needs a cut from one that needs none', async () => {
  const { result } = await run(
    `import { Transform } from 'node:stream';
    export default { name: 'stalls', samples: ['one\\r\\ntwo\\r\\n'], decoder() {
      let rest = '';
      return new Transform({ readableObjectMode: true,
        transform(chunk, _, done) {
          if (rest.endsWith('\\r') && chunk[0] === 10)
            return;
          const lines = (rest + chunk.toString('latin1')).split('\\r\\n');
          rest = lines.pop();
          for (const line of lines) this.push({ line });
          done();
        },
        flush(done) {
          if (rest === 't')
            return;
          done();
        } });
    } };`,
    '--checks',
    'segmentation,ownership',
    '--effort',
    '0.1',
  );
  const hangs = result.findings.filter(({ kind }) => kind === 'hang');
  expect(hangs.map(({ chunks }) => chunks?.join(' ').slice(-5)).sort()).toEqual(['0d 0a', '74']);
  expect(hangs.map(({ at = [] }) => at.some(({ line }) => [6, 7, 14, 15].includes(line)))).toEqual([true, true]);
});

it('keeps the earlier input that a fault needs, and replays both', async () => {
  const subject = (reset: string) => `const stack = [];
    export default { name: 'shared', samples: [{ hex: '920102' }, { hex: '07' }],
      decode(bytes) {
        ${reset}
        for (const byte of bytes) {
          if (byte === 0x92) { stack.push([]); continue; }
          let value = byte;
          while (stack.length && stack.at(-1).push(value) === 2) value = stack.pop();
          if (!stack.length) return [{ value }];
        }
        throw new Error('too short');
      } };`;
  const box = new Sandbox({ 's.mjs': subject('') });
  const { result } = await box.run('run', 's.mjs', '--checks', 'segmentation,properties', '--effort', '0.05');
  expect(result.findings).toMatchObject([{ reproducible: true, earlier: [expect.stringMatching(/^92/)] }]);
  expect((await box.run('replay', 'reports/latest/findings')).code).toBe(1);
  box.write('s.mjs', subject('stack.length = 0;'));
  expect((await box.run('replay', 'reports/latest/findings')).code).toBe(0);
});

it('a line that writes to the input is one finding, whichever kinds of frame pass it', async () => {
  const box = new Sandbox({
    's.mjs': `function unmask(body) {
  for (let at = 0; at < body.length; at++) body[at] ^= 0x20;
  return body;
}
export default { name: 'masked', samples: ['tab', 'bcd', 'pef'], decode(bytes) {
  if (bytes[0] === 0x74) return { text: unmask(bytes.subarray(1)).toString('latin1') };
  if (bytes[0] === 0x62) return { binary: Buffer.from(unmask(bytes.subarray(1))) };
  if (bytes[0] === 0x70) return { ping: unmask(bytes.subarray(1)).length };
  throw new Error('unknown type');
} };`,
  });
  const { result } = await box.run('run', 's.mjs', '--checks', 'ownership', '--effort', '0.05');
  expect(result.findings.map(({ summary }) => summary)).toEqual(["wrote to the caller's input"]);
});

it('names the line that shifts a long queue, and not one that reads the chunk once', async () => {
  const subject = `export default { name: 'queue', format: 'line', decoder: (_, { emit }) => { let held = ''; return { write(chunk) {
    const lines = (held + chunk.toString('latin1')).split('\\n');
    held = lines.pop();
    while (lines.length)
      emit(Buffer.from(lines.shift(), 'latin1'));
  } }; } };`;
  const { result } = await run(subject, '--checks', 'growth');
  expect(result.findings.find(({ summary }) => summary.includes('elements moved')).at[0].line).toBe(5);
});
