/** @module-tag slow */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../harness/cli/fixtures/sandbox.ts';
import type { Result } from '../../harness/core/result.ts';

let result: Result;

beforeAll(async () => {
  const files = ['byline', 'delimiter-stream', 'frame-stream'].map((name) => join(ROOT, `impls/npm/${name}.ts`));
  // Without vectors: the generators alone must find these.
  const ran = await new Sandbox().run('run', ...files, '--checks', 'segmentation', '--effort', '0.25');
  expect(ran.code, ran.stderr).toBe(1);
  result = ran.result;
});

function findingsOf(name) {
  expect(result.subjects.find((subject) => subject.name === name).cases).toBeGreaterThan(1000);
  return result.findings.filter(({ subject }) => subject === name);
}

/** The findings whose chunks, in hex with `|` at each cut, match. */
const matching = (name, pattern) => findingsOf(name).filter(({ chunks }) => pattern.test(chunks?.join('|')));

const CUT_CRLF = /0d\|0a/;

test.each([
  { fault: 'a cut CRLF', bad: 'byline@4.1.1', good: 'byline@4.2.2', trigger: CUT_CRLF, wholePasses: true },
  { fault: 'a cut character', bad: 'byline@5.0.0', trigger: /[c-f].\|[89ab]/, wholePasses: true },
  {
    fault: 'a cut CRLF',
    bad: 'delimiter-stream@1.0.1 (CRLF)',
    good: 'delimiter-stream@3.0.2 (CRLF)',
    trigger: CUT_CRLF,
    wholePasses: true,
  },
  { fault: 'a CR before a CRLF', bad: 'delimiter-stream@3.0.2 (CRLF)', trigger: /0d0d0a/, wholePasses: false },
])('$bad fails on $fault, in 8 bytes or fewer', ({ bad, good, trigger, wholePasses }) => {
  const found = matching(bad, trigger);
  expect(found).toMatchObject([{ kind: 'wrong-output', reproducible: true, wholePasses }]);
  expect(found[0].chunks.join('').length / 2).toBeLessThanOrEqual(8);
  if (good) expect(matching(good, trigger)).toEqual([]);
});

test('delimiter-stream@3.0.2 overflows the stack on very many frames in one chunk', () => {
  const crashes = findingsOf('delimiter-stream@3.0.2 (LF)').filter(({ kind }) => kind === 'crash');
  expect(crashes).toMatchObject([
    { summary: expect.stringContaining('stack'), recipe: { sizes: [[expect.any(Number), 1]] } },
  ]);
});

test('frame-stream@1.1.1 fails on the length byte 80 alone, and 2.0.0 is clean', () => {
  expect(findingsOf('frame-stream@1.1.1')).toMatchObject([{ kind: 'spurious-error', chunks: ['80'] }]);
  expect(findingsOf('frame-stream@2.0.0')).toEqual([]);
});
