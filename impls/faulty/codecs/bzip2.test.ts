/** @module-tag slow */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';
import type { Result } from '../../../harness/core/result.ts';

let result: Result;

beforeAll(async () => {
  const files = ['faulty/codecs/bzip2', 'reference/subjects/bzip2', 'npm/unbzip2-stream'];
  const paths = files.map((file) => join(ROOT, `impls/${file}.ts`));
  const ran = await new Sandbox().run('run', ...paths, '--effort', '0.1');
  expect(ran.code, ran.stderr).toBe(1);
  result = ran.result;
});

const findingsOf = (name) => result.findings.filter(({ subject }) => subject === name);

test('the reference is clean', () => {
  expect(result.subjects.find(({ name }) => name === 'reference/bzip2').status).toBe('passed');
});

test.each([
  ['ignores-stream-crc', 'missed-error', /stream's CRC/],
  ['ends-at-first-pause', 'wrong-output', /lost/],
  ['ignores-multiplier', 'wrong-output', /BZh9/],
  ['encodes-text', 'wrong-output', /decodes wrongly/],
])('%s is a %s', (name, kind, summary) => {
  // A decoder that loses a stream also misses the errors in it.
  const found = findingsOf(`faulty/bzip2-${name}`).filter((finding) => finding.kind === kind);
  expect(found).toMatchObject([{ summary: expect.stringMatching(summary) }]);
});

test('unbzip2-stream@1.4.3 fails on an empty chunk inside the smallest stream', () => {
  const findings = findingsOf('unbzip2-stream@1.4.3').filter(({ kind }) => kind !== 'missed-error');
  expect(findings).toMatchObject([{ kind: 'spurious-error', wholePasses: true }]);
  expect(findings[0].chunks).toContain('');
  expect(findings[0].chunks.join('')).toHaveLength(2 * 14);
});
