import { expect, test } from 'vitest';
import type { Finding, ShownEvent } from '../core/result.ts';
import { rowsOf } from './terminal-finding.ts';

const frame = (text: string): ShownEvent => ({ frame: Buffer.from(text).toString('hex'), after: 0 });
const ERROR: ShownEvent = { error: 'corrupt', message: 'no', after: 0 };

test.each<[string, ShownEvent[], ShownEvent[], boolean]>([
  ['equal frames agree', [frame('a')], [frame('a')], true],
  ['any two errors agree', [{ error: 'any' }], [ERROR], true],
  ['anything agrees with an unspecified result', [{ unspecified: true }], [frame('a')], true],
  ['a missing frame disagrees', [frame('a')], [], false],
  ['different frames disagree, even if both say "error"', [frame('error 1')], [frame('error 2')], false],
  ['an error disagrees with a frame that says "error"', [frame('error')], [ERROR], false],
])('%s', (_, expected, actual, agree) => {
  const finding = { kind: 'wrong-output', expected, actual } as Finding;
  expect(rowsOf(finding, 1)).toMatchObject([{ agree }]);
});
