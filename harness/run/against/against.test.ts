import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../cli/fixtures/sandbox.ts';

const DECODER = `export function decoder(emit) {
  let held = Buffer.alloc(0);
  return {
    write(chunk) {
      held = Buffer.concat([held, chunk]);
      while (held.length >= 2 && held.length >= 2 + held[1]) {
        const body = held.subarray(2, 2 + held[1]);
        if (held[0] === 0x37) {
          emit({ level: body.length ? body[0] & 0x0f : 0 });
        } else {
          emit({ type: held[0], body });
        }
        held = held.subarray(2 + held[1]);
      }
    },
    describe() {
      return 'version 1';
    },
  };
}
`;
const subject = (from = './decoder.mjs') => `import { decoder } from '${from}';
export default { name: 'acme', samples: [{ hex: '01 02 6162' }], decoder: (_, { emit }) => decoder(emit) };`;
const QUICK = ['--checks', 'vectors', '--effort', '0.15'];

function repository(files: Record<string, string>) {
  const sandbox = new Sandbox({ '.gitignore': 'node_modules\nreports\n', ...files });
  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
      cwd: sandbox.folder,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  const commit = () => [git('add', '-A'), git('commit', '-m', 'step')];
  git('init');
  commit();
  return {
    sandbox,
    git,
    commit,
    against: (verb = 'run') => sandbox.run(verb, 'subject.mjs', '--against', 'git:HEAD', ...QUICK),
  };
}

test('a change that no sample shows is found at its line, can be accepted, and lapses once it is in the base', async () => {
  const { sandbox, git, commit, against } = repository({ 'decoder.mjs': DECODER, 'subject.mjs': subject() });
  sandbox.write('decoder.mjs', DECODER.replace('& 0x0f', '& 0x07').replace('version 1', 'version 2'));
  const status = git('status', '--porcelain');
  const { code, stdout, result } = await against();
  expect(code).toBe(1);
  expect(git('status', '--porcelain')).toBe(status);
  expect(result.findings).toMatchObject([
    { kind: 'changed', check: 'against', chunks: [expect.stringMatching(/^3701..$/)] },
  ]);
  expect(result.findings[0].at?.[0]).toEqual({ file: 'decoder.mjs', line: 9 });
  expect(stdout).toMatch(/before +after/);
  expect(stdout).toContain('No case reached these changed lines: decoder.mjs:17.');
  expect((await sandbox.run('replay', 'reports/latest/findings')).code).toBe(1);

  expect((await against('baseline')).code).toBe(0);
  expect((await against()).result).toMatchObject({ verdict: 'pass', findings: [{ known: expect.any(String) }] });
  commit();
  expect((await against()).result).toMatchObject({ verdict: 'pass', findings: [], drift: [] });
});

test('a harmless edit passes, and changed dependencies are named', async () => {
  const { sandbox, against } = repository({
    'decoder.mjs': DECODER,
    'subject.mjs': subject(),
    'package.json': '{"dependencies":{"bl":"6"}}',
  });
  sandbox.write('decoder.mjs', `// Frames.\n${DECODER.replaceAll('held', 'rest').replace('& 0x0f', '% 16')}`);
  sandbox.write('package.json', '{"dependencies":{"bl":"7"}}');
  const { code, result } = await against();
  expect(code).toBe(0);
  expect(result.subjects[0].checks.against.cases).toBeGreaterThan(1000);
  expect(result.subjects[0].notes.join()).toContain('bl 6 → 7');
});

test('with a baseline, a fault that the base has too does not fail the change, and a new one does', {
  tags: 'slow',
}, async () => {
  const crashing = (type) => DECODER.replace('const body', `if (held[0] === ${type}) null.field;\n        const body`);
  const { sandbox } = repository({
    'decoder.mjs': crashing(1).replace('emit({ type', 'emit({ n: 1, type'),
    'subject.mjs': subject().replace('01 02', '02 02'),
  });
  const entry = {
    reason: 'old',
    kind: 'superlinear',
    check: 'growth',
    role: 'decode',
    options: {},
    chunks: [],
    actual: [],
  };
  sandbox.write(
    'framecheck.baseline.json',
    JSON.stringify({ schemaVersion: 1, subjects: [{ name: 'acme', format: 'none', traits: {}, known: [entry] }] }),
  );
  const gate = async () =>
    (await sandbox.run('run', 'subject.mjs', '--against', 'git:HEAD', '--checks', 'properties', '--effort', '0.05'))
      .result;
  expect(await gate()).toMatchObject({
    verdict: 'pass',
    findings: [{ kind: 'crash', known: expect.stringContaining('other version') }],
  });
  sandbox.write('decoder.mjs', sandbox.read('decoder.mjs').replace('=== 1)', '=== 3)'));
  expect((await gate()).findings.filter(({ kind, known }) => kind === 'crash' && !known)).toHaveLength(1);
});

test('a decoder that reads uncleared memory gives the same result each time', { tags: 'slow' }, async () => {
  const careless = DECODER.replace(
    'type: held[0], body',
    'type: held[0], body, next: Buffer.allocUnsafe(20_000).toString("hex", 0, 32)',
  );
  const { sandbox, against } = repository({ 'decoder.mjs': careless, 'subject.mjs': subject() });
  expect((await against()).result).toMatchObject({ verdict: 'pass', findings: [] });
  expect((await sandbox.run('run', 'subject.mjs', '--checks', 'segmentation', '--effort', '0.02')).code).toBe(0);
});

test('a new subject runs on the earlier code of a workspace package, in the fuzzer too', async () => {
  const { sandbox } = repository({ 'codec/index.mjs': DECODER, 'codec/package.json': '{"exports":"./index.mjs"}' });
  rmSync(sandbox.path('node_modules'));
  mkdirSync(sandbox.path('node_modules/@acme'), { recursive: true });
  symlinkSync(sandbox.path('codec'), sandbox.path('node_modules/@acme/codec'), 'junction');
  sandbox.write('subject.mjs', subject('@acme/codec'));
  sandbox.write('codec/index.mjs', DECODER.replace('type: held[0]', 'type: held[0] & 127'));
  const { result } = await sandbox.run('fuzz', 'subject.mjs', '--against', 'git:HEAD', '--runs', '3000', '--jobs', '1');
  expect(result.findings).toMatchObject([{ kind: 'changed', summary: expect.stringMatching(/^type was/) }]);
  expect(result.subjects[0].notes.join()).toContain('is new since HEAD');
});

const LINES = `export default {
  name: 'lines',
  samples: ['ab\\ncd\\n'],
  decoder(_, { emit }) {
    let held = Buffer.alloc(0);
    return {
      write(chunk) {
        held = Buffer.concat([held, chunk]);
        for (let end; (end = held.indexOf(10)) >= 0; held = held.subarray(end + 1)) {
          emit(held.subarray(0, end));
        }
      },
    };
  },
};`;
const BRIEF = ['run', 'subject.mjs', '--against', 'git:HEAD', '--checks', 'vectors', '--effort', '0.02'];

test('a limit of megabytes that a change names is tried, and another way to write it is no change', async () => {
  const limited = (size) => LINES.replace('emit(held', `if (end > ${size}) throw new Error('too long');\nemit(held`);
  const { sandbox, commit } = repository({ 'subject.mjs': LINES });
  sandbox.write('subject.mjs', limited('8 * 1024 * 1024'));
  expect((await sandbox.run(...BRIEF)).result.findings).toMatchObject([{ kind: 'changed' }]);
  sandbox.write('subject.mjs', limited('256 * 1024'));
  commit();
  sandbox.write('subject.mjs', limited('1 << 18'));
  expect((await sandbox.run(...BRIEF)).code).toBe(0);
});

test('a change is found in a decoder that gives its frames only after its end has returned', async () => {
  const late = `import { decoder } from './decoder.mjs';
    export default { name: 'acme', samples: [{ hex: '01 02 6162' }], decoder(_, { emit }) {
      const frames = [];
      const { write } = decoder((frame) => frames.push(frame));
      return { write, end: () => void setImmediate(() => frames.forEach((frame) => emit(frame))) };
    } };`;
  const { sandbox, against } = repository({ 'decoder.mjs': DECODER, 'subject.mjs': late });
  sandbox.write('decoder.mjs', DECODER.replace('& 0x0f', '& 0x07'));
  expect((await against()).result.findings).toMatchObject([{ kind: 'changed' }]);
});

test('frames that come earlier get a note, and those that come later a finding', async () => {
  const late = DECODER.replace('held = Buffer.concat([held, chunk]);', '').replace(
    '    },\n    describe',
    'held = Buffer.concat([held, chunk]); },\n end() { this.write(Buffer.alloc(0)); },\n describe',
  );
  const { sandbox, commit } = repository({ 'decoder.mjs': late, 'subject.mjs': subject() });
  sandbox.write('decoder.mjs', DECODER);
  const { code, result } = await sandbox.run(...BRIEF);
  expect([code, result.subjects[0].notes.join()]).toEqual([0, expect.stringContaining('come a chunk earlier')]);
  commit();
  sandbox.write('decoder.mjs', late);
  const later = await sandbox.run(...BRIEF);
  expect([later.code, later.stdout.includes('chunk earlier')]).toEqual([1, false]);
});

test('a recording that no subject claims is an error that names it', async () => {
  const sandbox = new Sandbox({ 'subject.mjs': LINES });
  const gate = (file) => sandbox.run('run', file, '--checks', 'vectors');
  await sandbox.run('record', 'subject.mjs', '--effort', '0.02');
  expect((await gate('subject.mjs')).code).toBe(0);
  rmSync(sandbox.path('subject.mjs'));
  sandbox.write('rows.mjs', LINES.replace("'lines'", "'rows'"));
  const { code, stderr } = await gate('rows.mjs');
  expect([code, stderr]).toEqual([2, expect.stringMatching(/framecheck-recordings.lines\.json: no subject claims/)]);
});

test('a file is compared as a revision is', { tags: 'slow' }, async () => {
  const sandbox = new Sandbox({
    'old.mjs': subject('./before.mjs'),
    'before.mjs': DECODER,
    'subject.mjs': subject(),
    'decoder.mjs': DECODER.replace('held.length >= 2 +', 'held.length > 2 +'),
  });
  const { result } = await sandbox.run('run', 'subject.mjs', '--against', 'old.mjs', ...QUICK);
  expect(result).toMatchObject({
    verdict: 'fail',
    findings: expect.arrayContaining([expect.objectContaining({ kind: 'changed' })]),
  });
  sandbox.write('decoder.mjs', DECODER.replace('0x37', '0x38'));
  const changed = await sandbox.run('run', 'subject.mjs', '--against', 'old.mjs', ...QUICK);
  expect(new Set(changed.result.findings.map(({ kind }) => kind))).toEqual(new Set(['changed']));
  expect(changed.result.findings.flatMap(({ at = [] }) => at.map(({ file }) => file))).not.toContain('before.mjs');
});

test('an unknown revision, a shallow clone and a folder without git each get their own message', async () => {
  const files = { 'decoder.mjs': DECODER, 'subject.mjs': subject() };
  const { sandbox, git, commit } = repository(files);
  const errorOf = async (box: Sandbox, file: string, revision: string) =>
    (await box.run('run', file, '--against', revision)).result.error;
  expect(await errorOf(sandbox, 'subject.mjs', 'git:--nope')).toContain('unknown revision "--nope"');
  sandbox.write('more.txt', '');
  commit();
  git('clone', '--depth', '1', `file://${sandbox.folder}`, 'shallow');
  expect(await errorOf(sandbox, 'shallow/subject.mjs', 'git:HEAD~1')).toContain('fetch-depth: 0');
  expect(await errorOf(new Sandbox(files), 'subject.mjs', 'git:HEAD')).toContain('not in a git repository');
});

test('a recording notices a change, and recording again changes only its results', { tags: 'slow' }, async () => {
  const sandbox = new Sandbox({ 'decoder.mjs': DECODER, 'subject.mjs': subject() });
  const file = 'framecheck-recordings/acme.json';
  const gate = () => sandbox.run('run', 'subject.mjs', '--checks', 'vectors');
  expect((await sandbox.run('record', 'subject.mjs', '--effort', '0.15')).code).toBe(0);
  const before = JSON.parse(sandbox.read(file)).vectors;
  expect(before[0]).toMatchObject({ input: '01026162', expect: [{ value: { type: 1, body: { $hex: '6162' } } }] });
  expect(before.length).toBeLessThan(40);
  expect((await gate()).result).toMatchObject({ verdict: 'pass', subjects: [{ oracles: ['recording'] }] });

  sandbox.write('decoder.mjs', DECODER.replace('& 0x0f', '& 0x07'));
  expect((await gate()).result.findings).toMatchObject([{ kind: 'changed', check: 'vectors' }]);
  expect((await sandbox.run('record', 'subject.mjs')).stdout).toMatch(/results? changed/);
  const after = JSON.parse(sandbox.read(file)).vectors;
  expect(after.map(({ expect: _, ...rest }) => rest)).toEqual(before.map(({ expect: _, ...rest }) => rest));
  for (const [index, vector] of after.entries())
    if (!JSON.stringify(vector).includes('"level"')) expect(vector).toEqual(before[index]);
  expect((await gate()).code).toBe(0);
});

test('every kind of subject is recorded, but not output that changes with the clock', { tags: 'slow' }, async () => {
  const sandbox = new Sandbox({
    'subject.mjs': `import { Buffer } from 'node:buffer';
      import { decoder } from './decoder.mjs';
      import split2 from 'split2';
      export default [
        { name: 'lines', format: 'line', decoder: () => split2(), encode: (line) => Buffer.concat([line, Buffer.from('\\n')]) },
        { name: 'clock', samples: [{ hex: '0100' }], decoder: (_, { emit }) => decoder((frame) => emit({ ...frame, at: Math.floor(Date.now() / 1000) })) },
      ];`,
    'decoder.mjs': DECODER,
    'buffer.mjs': `export { default } from '${new URL('../../../impls/npm/smart-buffer.ts', import.meta.url)}';`,
  });
  const { code, stderr } = await sandbox.run('record', 'subject.mjs', 'buffer.mjs', '--effort', '0.03');
  expect(code).toBe(2);
  expect(stderr).toMatch(/^framecheck: "clock" was not recorded: its output is not repeatable: .*\bat\b[^\n]*\n$/);
  const validated = await sandbox.run('vectors', 'validate', 'framecheck-recordings');
  expect(validated.code, validated.stderr).toBe(0);
  const { result } = await sandbox.run('run', 'subject.mjs', '--checks', 'vectors');
  expect(result.subjects[0].oracles).toContain('recording');
  expect(result.findings.filter(({ kind }) => kind === 'changed')).toEqual([]);
});

test('a change that breaks a length of two digits is noticed, though it hides that length from the survey', async () => {
  const parser = readFileSync(join(ROOT, 'impls/node_modules/@stomp/stompjs/esm6/parser.js'), 'utf8');
  const { sandbox, against } = repository({
    'parser.mjs': parser,
    'subject.mjs': `import { Parser } from './parser.mjs';
export default { name: 'stomp', samples: ['MESSAGE\\ncontent-length:5\\n\\nhello\\0'], decoder(_, { emit }) {
  const parser = new Parser(emit, () => {});
  return { write: (chunk) => parser.parseChunk(new Uint8Array(chunk).buffer) };
} };`,
  });
  sandbox.write('parser.mjs', parser.replace('[1], 10)', '[1], 11)'));
  expect((await against()).result.findings).toMatchObject([{ kind: 'changed' }]);
});
