/** @module-tag slow */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../harness/cli/fixtures/sandbox.ts';

test('a cut CRLF is found in 3.0.3, and 3.0.5 is clean', async () => {
  const file = join(ROOT, 'impls/npm/eventsource-parser.ts');
  const { result } = await new Sandbox().run('run', file, '--checks', 'segmentation', '--effort', '0.1');
  const findingsOf = (version) => result.findings.filter(({ subject }) => subject === `eventsource-parser@${version}`);
  const found = findingsOf('3.0.3');
  expect(found).toMatchObject([{ kind: 'wrong-output', wholePasses: true }]);
  expect(found[0].chunks.join('|')).toMatch(/^(..){1,7}0d\|0a$/);
  expect(result.subjects.find(({ name }) => name === 'eventsource-parser@3.0.5').cases).toBeGreaterThan(1000);
  expect(findingsOf('3.0.5')).toEqual([]);
}, 120_000);
