/** @module-tag slow */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';
import type { Result } from '../../../harness/core/result.ts';

const sandbox = new Sandbox();
let result: Result;

beforeAll(async () => {
  const files = ['impls/faulty/buffers/byte-bufs.ts', 'impls/npm/bl.ts'].map((file) => join(ROOT, file));
  // Without the golden scripts: generation alone must find these.
  const ran = await sandbox.run('run', ...files, '--checks', 'properties,ownership');
  expect(ran.code, ran.stderr).toBe(1);
  result = ran.result;
});

const findingsOf = (name) => result.findings.filter(({ subject }) => subject === name);

test.each([
  ['wrapped-slice-loses-offset', 'wrong-output', /slice.*leakAware.*addComponent/, 6],
  ['derived-frees-root-early', 'over-release', /retainedSlice.*retainedSlice/, 3],
  ['shrinking-leaks-component', 'leak', /Component.*setCapacity/, 4],
  ['retains-before-bounds-check', 'leak', /readRetainedSlice/, 2],
  ['copy-shares-memory', 'leak', /copy/, 2],
  ['medium-loses-sign', 'wrong-output', /getMediumLE/, 3],
  ['second-release-passes', 'use-after-release', /release.*release/, 3],
  ['read-only-is-writable', 'missed-error', /asReadOnly/, 3],
  ['decomposed-part-is-retained', 'leak', /decomposedPart/, 4],
  ['copy-leaves-source-unread', 'wrong-output', /writeBytesFrom/, 4],
  ['text-counts-characters', 'wrong-output', /writeCharSequence/, 2],
  ['bl@4.0.2', 'wrong-output', /consume\(-1\)/, 3],
])('%s is caught as %s, in a short script', (name, kind, trigger, most) => {
  const [first] = findingsOf(name);
  expect(first).toMatchObject({ kind, reproducible: true });
  expect(first.code.join(' ')).toMatch(trigger);
  expect(first.script.length).toBeLessThanOrEqual(most);
});

test('the control, which unwraps a slice at its right offset, passes', () => {
  expect(result.subjects.find(({ name }) => name === 'control')).toMatchObject({ status: 'passed' });
});

test('bl@4.0.3 has no fault in consuming', () => {
  expect(result.subjects.find(({ name }) => name === 'bl@4.0.3').cases).toBeGreaterThanOrEqual(1000);
  expect(findingsOf('bl@4.0.3').filter(({ code }) => code.join().includes('consume'))).toEqual([]);
});

test('a saved script replays', async () => {
  const ran = await sandbox.run('replay', findingsOf('bl@4.0.2')[0].replay.split(' ').at(-1));
  expect([ran.code, ran.stdout]).toEqual([1, expect.stringContaining('a.consume(-1);')]);
});
