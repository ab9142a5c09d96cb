import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../cli/fixtures/sandbox.ts';

const planted = (name: string) => join(ROOT, `impls/faulty/planted/${name}.cjs`);
const fuzz = (sandbox: Sandbox, runs: number, ...args: string[]) =>
  sandbox.run('fuzz', ...args, '--runs', String(runs), '--jobs', '1');
const entriesIn = (sandbox: Sandbox, name: string) =>
  readdirSync(sandbox.path(`reports/latest/corpus/${name}`)).filter((file) => file.endsWith('.json'));

/** Frames end at `;`. `onFrame` may change or refuse one. */
const subject = (name: string, onFrame = '', more = '') => `
export default { name: '${name}', samples: ['ab;cd;'], ${more} decoder(_, { emit }) {
  let text = '';
  return { write(chunk) {
    for (const char of chunk.toString('latin1')) {
      if (char !== ';') { text += char; continue; }
      let frame = text;
      text = '';
      ${onFrame}
      emit(Buffer.from(frame, 'latin1'));
    }
  } };
} };`;

test('solves magic values', async () => {
  const names = ['nested-bytes', 'behind-checksum', 'keyword', 'cut-in-header'];
  const { code, result } = await fuzz(new Sandbox(), 20_000, ...names.map(planted), '--bail');
  expect([code, result.findings.map((finding) => finding.subject)]).toEqual([1, names]);
  expect(result.findings[0].chunks?.join('')).toContain('c31f9a47e85b');
});

test.each([
  ['a cut CR LF is found from samples that have only LF', '', 1],
  ['a decoder that holds the CR back passes', "if (rest.endsWith('\\r') && !ending) return;", 0],
])('%s', async (_, guard, expected) => {
  const sandbox = new Sandbox({
    's.mjs': `export default { name: 's', samples: ['ab\\ncd\\n'], decoder(_, { emit }) {
      let rest = '';
      const take = (text, ending) => {
        rest += text;
        ${guard}
        const lines = rest.split(/\\r\\n?|\\n/);
        rest = lines.pop();
        lines.forEach((line) => emit(line));
      };
      return { write: (chunk) => [...chunk.toString('latin1').split(/(?<=\\n)/)].forEach((text) => take(text)), end: () => take('', true) };
    } };`,
  });
  const { result } = await fuzz(sandbox, 400, 's.mjs');
  expect(result.findings.filter(({ kind }) => kind === 'wrong-output').slice(0, 1)).toHaveLength(expected);
});

test('mends the length before a keyword that it puts in', async () => {
  const sandbox = new Sandbox({
    's.cjs': `
      const { records } = require(${JSON.stringify(join(ROOT, 'impls/faulty/planted/skeletons/framing.cjs'))});
      module.exports = { name: 's', samples: ['\\x01\\x05hello'], decoder(_, { emit }) {
        let stage = 0;
        return records((type, payload) => {
          const word = payload.toString('latin1');
          if (stage === 0 && word === 'HI') stage = 1;
          else if (stage === 1 && word === 'AUTHENTICATE') stage = 2;
          else if (stage === 2 && word === 'BYE') word.missing.field;
          emit(payload);
        });
      } };`,
  });
  const { result } = await fuzz(sandbox, 8000, 's.cjs', '--bail');
  expect(result.findings.map(({ kind }) => kind)).toEqual(['crash']);
});

test('raises nothing on the controls', async () => {
  expect((await fuzz(new Sandbox(), 4000, planted('control'))).code).toBe(0);
});

test('goes on after a finding, tells slips from rejections, and survives a fatal case', { tags: 'slow' }, async () => {
  const faults = `
    if (frame === 'NO') throw new TypeError('refused on purpose');
    if (frame === 'SLIP') frame.missing.field;
    if (frame === 'QUIT') process.exit(1);
    if (frame === 'BUG') throw new Error('assertion');`;
  const classify = "classify: (error) => (error.message === 'assertion' ? 'crash' : undefined),";
  const { result } = await fuzz(new Sandbox({ 's.mjs': subject('s', faults, classify) }), 8000, 's.mjs');
  const inputs = result.findings.map(({ kind, chunks = [] }) => `${kind} ${Buffer.from(chunks.join(''), 'hex')}`);
  expect(inputs.sort()).toEqual(['crash BUG;', 'crash QUIT;', 'crash SLIP;']);
});

test('compares with another subject, and the finding replays without it', { tags: 'slow' }, async () => {
  const sandbox = new Sandbox({
    'old.mjs': subject('old'),
    'new.mjs': subject('new', "if (frame === 'PING') continue;"),
  });
  expect((await fuzz(sandbox, 1000, 'old.mjs', '--against', 'old.mjs')).code).toBe(0);
  const { result } = await fuzz(sandbox, 5000, 'new.mjs', '--against', 'old.mjs');
  expect(result.findings.map(({ chunks }) => chunks)).toEqual([[Buffer.from('PING;').toString('hex')]]);
  expect((await sandbox.run('replay', 'reports/latest/findings')).code).toBe(1);
});

test('an encoder must write what its decoder reads back', async () => {
  const encode = (text: string) => `encode: (bytes) => Buffer.from(${text} + ';', 'latin1'),`;
  const sandbox = new Sandbox({
    'right.mjs': subject('right', '', encode("bytes.toString('latin1')")),
    'trims.mjs': subject('trims', '', encode("bytes.toString('latin1').trim()")),
  });
  const { result } = await fuzz(sandbox, 6000, 'right.mjs', 'trims.mjs');
  expect([...new Set(result.findings.map((finding) => `${finding.subject} ${finding.audit}`))]).toEqual([
    'trims round-trip',
  ]);
});

test('fuzzes the operations of a buffer', async () => {
  const { result } = await fuzz(new Sandbox(), 600, join(ROOT, 'impls/npm/smart-buffer.ts'), '--bail');
  expect(result.findings[0].code?.join()).toMatch(/insert/i);
});

test('a killed campaign leaves a corpus that is resumed, with captured bytes, and minimised', {
  tags: 'slow',
}, async () => {
  const sandbox = new Sandbox({
    's.mjs': subject('s', 'if (/^x{9}yz$/.test(frame)) frame.missing.field;'),
    capture: 'xxxxxxxxxyz;',
  });
  const { child, done } = sandbox.start(['fuzz', 's.mjs', '--time', '2m', '--jobs', '1']);
  const saved = () => {
    try {
      return entriesIn(sandbox, 's');
    } catch {
      return [];
    }
  };
  for (let tries = 0; tries < 2400 && saved().length < 20; tries++) await sleep(25);
  child.kill('SIGKILL');
  expect((await done).result.complete).toBe(false);

  const before = saved();
  const resumed = await fuzz(sandbox, 1, 's.mjs', '--seeds', 'capture');
  expect(resumed.result.subjects[0]).toMatchObject({
    notes: [],
    cases: expect.toSatisfy((cases) => cases > before.length),
  });
  expect(resumed.result.findings.map(({ kind }) => kind)).toContain('crash');
  expect(saved()).toEqual(expect.arrayContaining(before));

  sandbox.write('reports/latest/corpus/s/copy.json', sandbox.read(`reports/latest/corpus/s/${before[0]}`));
  await fuzz(sandbox, 1, 's.mjs', '--minimise');
  expect(saved().filter((file) => file === 'copy.json' || file === before[0]).length).toBeLessThan(2);
});
