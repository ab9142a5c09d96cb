import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';
import { fromChunks } from '../../core/case.ts';
import { valueIn } from '../../core/frame.ts';
import { loadFilter } from './load.ts';

const shell = (script: string) => ['sh', '-c', script];
const run = (filter, ...chunks: string[]) =>
  loadFilter({ name: 'toy', samples: ['a\n'], filter }, 'subject.json')
    .executor('decode')
    .run(
      {
        test: { role: 'decode', options: {}, ...fromChunks(chunks.map((chunk) => Buffer.from(chunk))) },
        expected: undefined,
      },
      'quick',
    );

test.each([
  ['lines', 'a\r\n\nb', [Buffer.from('a\r'), Buffer.alloc(0), Buffer.from('b')]],
  ['hex', '0A ff\r\n\n', [Buffer.from([10, 255]), Buffer.alloc(0)]],
  ['json', '{"a":[1]}\r\n\n"b"\n', [{ a: [1] }, 'b']],
  ['stream', 'a\nb', [Buffer.from('a\nb')]],
])('stdout is read as %s', async (frames, text, expected) => {
  const { events } = await run({ command: ['cat'], frames }, text);
  expect(events.map(({ frame }) => valueIn(frame))).toEqual(expected);
});

test('an exit code is an error, and a signal, a listed code and unreadable output are crashes', async () => {
  const rejects = shell('printf "a\\nhalf"; echo why >&2; exit 3');
  expect((await run({ command: rejects }, 'x'.repeat(2 ** 20), 'y')).events).toMatchObject([
    { frame: Buffer.from('a') },
    { error: 'any', message: 'exited with code 3. Its stderr: why' },
  ]);
  const crashing = [
    { command: shell('kill -TERM $$') },
    { command: rejects, crashes: [3] },
    { command: ['cat'], frames: 'hex' },
  ];
  for (const filter of crashing) expect((await run(filter, 'xy\n')).fault?.kind).toBe('crash');
  await expect(run({ command: ['./not-there'] })).rejects.toThrow('no program "./not-there"');
});

test('a filter that takes one read for the whole input is caught, and a right one passes with a note', async () => {
  const subject = (command) => JSON.stringify({ name: 'toy', samples: ['ab\ncd\n'], filter: { command } });
  const box = new Sandbox({ 'right.json': subject(['cat']), 'wrong.json': subject(['dd', 'bs=1M', 'count=1']) });
  const flags = ['--checks', 'segmentation', '--effort', '0.05'];
  const right = await box.run('run', 'right.json', ...flags);
  expect(right.code).toBe(0);
  expect(right.result.subjects[0].notes.join()).toContain('a pass does not show');
  const { findings } = (await box.run('run', 'wrong.json', ...flags)).result;
  expect(findings[0]).toMatchObject({ kind: 'wrong-output', chunks: [expect.any(String), expect.any(String)] });
});
