import { expect, test } from 'vitest';
import { prepare } from '../core/expectation.ts';
import type { Expected } from '../core/format.ts';
import type { Event } from '../core/transcript.ts';
import { judgeStream } from './judge-stream.ts';

/** `!` stands for an error. */
function kindOf(expected: Expected[], output: string[], readBack?: (output: Buffer) => Buffer | string) {
  const events = output.map(
    (frame): Event => (frame === '!' ? { error: 'any', message: '', after: 0 } : { frame, after: 0 }),
  );
  return judgeStream(prepare(expected, { joined: true, stops: true, readBack }), { events, lossy: false })?.kind;
}

const ab = { frame: 'ab' };
const maybeCd = { frame: 'cd', optional: true };

test.each<[Expected[], string[], string | undefined]>([
  [[ab], ['a', '', 'b'], undefined],
  [[ab], ['a'], 'wrong-output'],
  [[ab], ['abc'], 'wrong-output'],
  [[ab], ['ab', '!'], 'spurious-error'],
  [[ab, maybeCd], ['abc'], undefined],
  [[ab, maybeCd], ['abx'], 'wrong-output'],
  [[ab, maybeCd], ['abcde'], 'wrong-output'],
  [[ab, { unspecified: true }], ['abxyz'], undefined],
  [[ab, { unspecified: true }], ['a'], 'wrong-output'],
  [[ab, { error: 'corrupt' }], ['a', '!'], undefined],
  [[ab, { error: 'corrupt' }], ['abxx', '!'], undefined],
  [[ab, { error: 'corrupt' }], ['x', '!'], 'wrong-output'],
  [[ab, { error: 'corrupt' }], ['ab'], 'missed-error'],
])('%j against %j is %s', (expected, output, kind) => {
  expect(kindOf(expected, output)).toBe(kind);
});

test('an encoder is judged by what its output decodes to', () => {
  const unhex = (output: Buffer) => (output.length % 2 ? 'odd length' : Buffer.from(output.toString(), 'hex'));
  expect(['6162', '616', '6163'].map((output) => kindOf([ab], [output], unhex))).toEqual([
    undefined,
    'wrong-output',
    'wrong-output',
  ]);
});
