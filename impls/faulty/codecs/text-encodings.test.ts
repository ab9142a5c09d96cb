/** @module-tag slow */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';
import type { Result } from '../../../harness/core/result.ts';

const FORMATS = ['base64', 'form-urlencoded', 'sse'];

// Correct, in many dialects, and with nothing declared.
const plain = `
import querystring from 'node:querystring';
import { sseDecoder } from ${JSON.stringify(join(ROOT, 'impls/faulty/codecs/sse.ts'))};
const form = 'form-urlencoded';
export default [
  { name: 'buffer', format: 'base64', decode: (b) => Buffer.from(b.toString(), 'base64'), encode: (b) => b.toString('base64url') },
  { name: 'atob', format: 'base64', decode: (b) => Buffer.from(atob(b.toString()), 'latin1'),
    encode: (b) => btoa(b.toString('latin1')).replace(/.{64}/g, '$&\\r\\n') },
  { name: 'uri-component', format: form, decode: (b) => decodeURIComponent(b.toString().replaceAll('+', ' ')),
    encode: (b) => querystring.escape(b.toString()) },
  { name: 'search-params', format: form, options: { canonical: true },
    decode: (b) => new URLSearchParams('v=' + b.toString().replace(/[^\\0-\\x7f]/gu, encodeURIComponent)).get('v'),
    encode: (b) => new URLSearchParams({ v: b.toString() }).toString().slice(2) },
  { name: 'events', format: 'sse', decoder: sseDecoder(),
    encode: (b) => ':\\r\\n' + b.toString().split(/\\r\\n|\\r|\\n/).map((line) => 'data: ' + line + '\\r\\n').join('') + '\\r\\n' },
];`;

let result: Result;
beforeAll(async () => {
  const files = FORMATS.flatMap((name) =>
    ['faulty/codecs', 'reference/subjects'].map((folder) => join(ROOT, 'impls', folder, `${name}.ts`)),
  );
  const flags = ['--checks', 'vectors,segmentation,properties', '--effort', '0.1'];
  const ran = await new Sandbox({ 'plain.mjs': plain }).run('run', ...files, 'plain.mjs', ...flags);
  expect(ran.code, ran.stderr).toBe(1);
  result = ran.result;
}, 180_000);
const findingsOf = (name) => result.findings.filter(({ subject }) => subject === name);

test.each([
  ...FORMATS.map((name) => `reference/${name}`),
  'buffer',
  'atob',
  'uri-component',
  'search-params',
  'events',
])('%s passes', (name) => {
  expect(findingsOf(name)).toEqual([]);
  expect(result.subjects.find((subject) => subject.name === name).status).toBe('passed');
});

test.each([
  ['base64-pads-every-chunk', 'wrong-output'],
  ['base64-decodes-chunks-alone', 'wrong-output'],
  ['base64-strips-only-whole-crlf', 'wrong-output'],
  ['base64-ignores-the-high-bit', 'missed-error'],
  ['form-urlencoded-encodes-chunks-alone', 'wrong-output'],
  ['form-urlencoded-decodes-chunks-alone', 'spurious-error'],
  ['form-urlencoded-replaces-plus-last', 'wrong-output'],
  ['form-urlencoded-trusts-parse-int', 'missed-error'],
  ['sse-trims-data', 'wrong-output'],
  ['sse-forgets-the-cr', 'wrong-output'],
  ['sse-decodes-chunks-alone', 'wrong-output'],
  ['sse-dispatches-with-the-next-line', 'late-frame'],
])('%s is a %s', (name, kind) => {
  expect(findingsOf(`faulty/${name}`).map((finding) => finding.kind)).toContain(kind);
});
