/** @module-tag slow */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { type Ran, ROOT, Sandbox } from '../../cli/fixtures/sandbox.ts';

let result: Ran['result'];
beforeAll(async () => {
  const files = ['unmodelled', 'custom', 'pairs'].map((name) => join(ROOT, `harness/engine/fixtures/${name}.ts`));
  ({ result } = await new Sandbox().run('run', ...files, '--effort', '0.1'));
});

const findingsOf = (name) => result.findings.filter(({ subject }) => subject === name);
const spelled = ({ chunks, view }) => (chunks?.join('|') ?? 'large') + (view ? ' in a view' : '');

test.each(['right json', 'right web json', 'right replies', 'right records', 'right pascal'])('%s passes', (name) => {
  expect(result.subjects.find((subject) => subject.name === name).status).toBe('passed');
});

test.each([
  ['splits characters', 'wrong-output', 12],
  ['does not wait for the trailer', 'spurious-error', 11],
  ['reads half a header', 'crash', 3],
  ['one record a chunk', 'wrong-output', 6],
  ['forgets', 'wrong-output', 2],
  ['seven bits', 'wrong-output', 2],
])('"%s" is one %s of at most %i bytes, which it does not reject', (name, kind, bytes) => {
  expect(findingsOf(name).map((finding) => finding.kind)).toEqual([kind]);
  expect(findingsOf(name)[0].valid).not.toBe(false);
  expect(findingsOf(name)[0].chunks.join('').length / 2).toBeLessThanOrEqual(bytes);
});

test('a format with only a model and a generator still gets very many frames in one chunk', () => {
  expect(findingsOf('recurses').map(({ kind }) => kind)).toEqual(['crash']);
});

test.each([
  ['nul and trim', /^000a$/, /^200a$/],
  ['nul and utf8', /^000a$/, /^800a$/],
  ['crlf and tail', /^0d\|0a$/, /^0a61\|0a$/],
  ['third and tail', /^0a0a0a0a$/, /^0a61\|0a$/],
  ['forgets and seven bits', /^01\|(00|61)$/, /^0180$/],
  ['half a header and no offset', /^..\|0000$/, /in a view$/],
])('both faults of "%s" are reported, once each', (name, ...patterns) => {
  const cases = findingsOf(name).map(spelled);
  expect(cases).toEqual(expect.arrayContaining(patterns.map((pattern) => expect.stringMatching(pattern))));
  expect(cases).toHaveLength(2);
});
