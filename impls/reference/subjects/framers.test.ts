/** @module-tag slow */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';

test('the reference subjects are clean', async () => {
  const subjects = join(ROOT, 'impls/reference/subjects');
  const { code, result } = await new Sandbox().run('run', subjects, '--seed', '2', '--effort', '0.05');
  expect(result.findings).toEqual([]);
  expect(code).toBe(0);
  expect(result.subjects.map(({ format }) => format)).toEqual(
    expect.arrayContaining(['line', 'delimiter', 'fixed-length', 'length-field', 'varint']),
  );
  for (const { name, format, checks } of result.subjects) {
    // A buffer has no cuts. No golden vector is for a datagram, or for the TCP server's own limit.
    const none = name.endsWith('-server') ? 'vectors' : format === 'buffer' && 'segmentation';
    for (const check of ['vectors', 'segmentation', 'properties'].filter((each) => each !== none)) {
      expect(checks[check].status, `${name}: ${check}`).toBe('passed');
      expect(checks[check].cases, `${name}: ${check}`).toBeGreaterThan(0);
    }
  }
});

test('every framer passes ownership with both cumulators and both allocators', async () => {
  const variants = join(ROOT, 'impls/reference/fixtures/framer-variants.ts');
  const args = ['--checks', 'ownership', '--seed', '1', '--effort', '0.05'];
  const { code, result } = await new Sandbox().run('run', variants, ...args);
  expect(result.findings).toEqual([]);
  expect(code).toBe(0);
  expect(result.subjects).toHaveLength(6 * 2 * 2);
  for (const { name, checks } of result.subjects) {
    expect(checks.ownership.status, name).toBe('passed');
    expect(checks.ownership.cases, name).toBeGreaterThan(0);
  }
});
