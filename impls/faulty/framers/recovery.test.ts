import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';

test('a decoder may stop or go on anywhere after a corrupt frame, but nothing of that frame may linger', async () => {
  const file = join(ROOT, 'impls/faulty/framers/recovery.ts');
  const { result } = await new Sandbox().run('run', file, '--checks', 'properties', '--effort', '0.02');
  expect(result.findings.map(({ subject, audit, summary }) => [subject, audit, summary]).sort()).toEqual([
    ['keeps-header', 'recovery', expect.stringContaining('gives frames that a new decoder')],
    ['keeps-length', 'recovery', expect.stringContaining('rejects input that a new decoder')],
    ['refuses-another-length', 'recovery', expect.stringContaining('rejects input that a new decoder')],
  ]);
  expect(result.subjects.filter(({ status }) => status === 'passed')).toHaveLength(6);
});
