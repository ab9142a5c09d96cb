import { expect, test } from 'vitest';
import { moduleOf } from '../../cli/fixtures/lines.ts';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

const finding = (subject: string, fields = {}) =>
  JSON.stringify({
    schemaVersion: 1,
    module: 's.mjs',
    subject,
    format: 'line',
    check: 'fuzz',
    kind: 'wrong-output',
    chunks: [Buffer.from('magic\n').toString('hex')],
    ...fields,
  });

test("the fuzzer's findings are replayed under any checks, once each, and can be baselined", async () => {
  const box = new Sandbox({
    's.mjs': moduleOf(`[lines('odd', (l) => (String(l) === 'magic' ? Buffer.from('x') : undefined)), lines('fixed')]`),
    'kept/odd.json': finding('odd'),
    'reports/latest/findings/odd-1.json': finding('odd'),
    'reports/latest/findings/odd-2.json': '{',
    'reports/latest/findings/fixed-1.json': finding('fixed'),
    'reports/latest/findings/fixed-2.json': finding('fixed', { format: 'varint' }),
  });
  const args = ['s.mjs', '--checks', 'vectors', '--regressions', 'kept'];
  const { result } = await box.run('baseline', ...args);
  expect(result.findings).toMatchObject([{ subject: 'odd', check: 'fuzz' }]);
  expect(result.subjects).toMatchObject([
    { status: 'failed', notes: [expect.stringContaining('odd-2.json')] },
    { status: 'passed', notes: [expect.stringContaining('fixed-2.json')] },
  ]);
  // Both run the same vectors. Two cases were replayed on the first, and one on the second.
  expect(result.subjects[0].cases - result.subjects[1].cases).toBe(1);
  const again = await box.run('run', ...args, '--jobs', '1');
  expect([again.code, again.result.subjects[0].status, again.result.findings.length]).toEqual([0, 'known', 1]);
}, 120_000);
