/** @module-tag slow */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { type Ran, ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';

let ran: Ran;
beforeAll(async () => {
  const files = ['impls/faulty/codecs/lzma.ts', 'impls/reference/subjects/lzma.ts'].map((file) => join(ROOT, file));
  ran = await new Sandbox().run('run', ...files, '--effort', '0.2');
});
const findingsOf = (name: string) => ran.result.findings.filter(({ subject }) => subject === name);

test('the reference passes', () => {
  expect(findingsOf('reference/lzma')).toEqual([]);
  expect(ran.result.subjects.find(({ name }) => name === 'reference/lzma')?.status).toBe('passed');
});

test.each([
  ['accepts-truncation', 'missed-error', 'ends inside a stream'],
  ['needs-whole-header', 'spurious-error', 'header is too short'],
  ['ignores-end-marker-mode', 'wrong-output', 'end marker is missing'],
  ['drops-last-byte', 'wrong-output', 'ends inside a stream'],
  ['understates-dictionary', 'wrong-output', 'before the dictionary'],
])('%s is a %s', (name, kind, words) => {
  expect(findingsOf(`lzma/${name}`)).toContainEqual(
    expect.objectContaining({ kind, summary: expect.stringContaining(words) }),
  );
});
