import { expect, it } from 'vitest';
import { moduleOf, vectorsOf } from './fixtures/lines.ts';
import { Sandbox } from './fixtures/sandbox.ts';

const finding = (fields) =>
  JSON.stringify({
    schemaVersion: 1,
    subject: 'ok',
    module: 'ok.mjs',
    format: 'line',
    check: 'vectors',
    kind: 'crash',
    chunks: ['0a'],
    ...fields,
  });

const box = new Sandbox({
  'ok.mjs': moduleOf("lines('ok')"),
  'field.mjs': "export default { name: 'a', format: 'line', decodr() {} };",
  'syntax.mjs': 'const a = 1;\nconst b = ;\n',
  'syntax.ts': 'const a = 1;\nconst b = ;\n',
  'stalls.mjs': 'await new Promise(() => {});',
  'config.mjs': "export default { subject: ['ok.mjs'] };",
  'vector.json': vectorsOf('a').replace('"expect"', '"expct"'),
  'option.json': vectorsOf('a').replace('"expect"', '"options": { "maxLenght": 1 }, "expect"'),
  'baseline.json': '{ "schemaVersion": 1,\n "subjects": [,] }',
  'moved.json': finding({ module: 'gone.mjs' }),
  'finding.json': finding({ options: { maxLenght: 1 } }),
});

it.each([
  ['run field.mjs', /field.mjs: subject "a": unknown field "decodr". Did you mean "decoder"/],
  ['run syntax.mjs', /syntax.mjs: could not be loaded \(line 2\): SyntaxError/],
  ['run syntax.ts', /syntax.ts, line 2: Unexpected ";"/],
  ['run stalls.mjs', /stalls.mjs: .*never settles/],
  ['run --config config.mjs', /config.mjs: unknown field "subject". Did you mean "subjects"/],
  ['run ok.mjs --vectors vector.json', /vector.json: vectors\[0\]: unknown field "expct". Did you mean "expect"/],
  ['run ok.mjs --vectors option.json', /option.json: .*Did you mean "maxLength"/],
  ['run ok.mjs --baseline baseline.json', /baseline.json: line 2, column 15: not valid JSON/],
  ['run ok.mjs --checks vectros', /--checks: .*Did you mean "vectors"/],
  ['run ok.mjs --timeout 5', /--timeout: .*with its unit/],
  ['replay moved.json', /moved.json: module: .*--subject/],
  ['replay finding.json', /^framecheck: finding.json: options: .*Did you mean "maxLength"/],
])('%s names the cause and its place', async (command, message) => {
  const { code, stderr } = await box.run(...command.split(' '));
  expect(stderr).toMatch(message);
  expect([code, stderr.trimEnd().split('\n').length]).toEqual([2, 1]);
});

it('keeps hostile names and messages as text, and has no colour under NO_COLOR', async () => {
  const hostile = JSON.stringify('../\x1b[2J\n::error::x\u202e');
  const own = new Sandbox({
    's.mjs': moduleOf(`lines(${hostile}, (line) => { if (line.includes('@~')) throw new Error(${hostile}); })`),
    'own.json': vectorsOf('@~'),
  });
  const flags = 'run s.mjs --checks vectors --vectors own.json --effort 0.05'.split(' ');
  const { code, stdout, stderr, result } = await own.start(flags, { NO_COLOR: '1', FORCE_COLOR: '1' }).done;
  expect(code).toBe(1);
  expect(stdout).toContain('error: ../\\x1b[2J\\n::error::x\\u{202e}');
  expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
  expect(stdout + stderr).not.toMatch(/^\s*::/m);
  expect(result.findings[0].replay).toMatch(/ reports\/latest\/findings\/[\w.-]+$/);
});
