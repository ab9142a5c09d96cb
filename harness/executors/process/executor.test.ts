import { expect, test } from 'vitest';
import { shown, trial } from '../local/fixtures/drive.ts';
import { start } from './fixtures/start.ts';

/** A script that answers each request with the transcripts that `answer` gives for it. */
const answering = (answer: string) => `require('readline').createInterface(process.stdin).on('line', (line) =>
  console.log(JSON.stringify({ transcripts: (${answer})(JSON.parse(line), line) })))`;

test('a case goes out with every option, its chunks in hex and its way of delivery', async () => {
  const { executor } = start(
    answering(`(_, line) => [{ events: [{ frame: Buffer.from(line).toString('hex'), after: 0 }] }]`),
  );
  const sent = async (...args) => JSON.parse(String((await executor.run(trial(...args))).events[0].frame));
  expect(await sent(['a', '', 'bc'], { options: { maxLength: 5 } })).toEqual({
    subject: 'toy',
    cases: [
      {
        role: 'decode',
        options: { maxLength: 5, failFast: false, stripDelimiter: true },
        chunks: ['61', '', '6263'],
        resume: true,
      },
    ],
  });
  executor.resume = 'never';
  expect((await sent(['a'], { role: 'encode', ending: 'abort', flush: 2, view: true })).cases).toEqual([
    { role: 'encode', options: expect.any(Object), chunks: ['61'], resume: false, abort: true, flush: 2, view: true },
  ]);
});

test('a batch comes back in order, and a live buffer is a leak only in an audit', async () => {
  const { executor } = start(
    answering('({ cases }) => cases.map(({ chunks }) => ({ events: [{ frame: chunks[0], after: 0 }], live: 1 }))'),
  );
  const transcripts = await executor.runAll([trial(['a']), trial(['b'], { ending: 'close' })]);
  expect(transcripts.map((each) => [shown(each), each.fault?.kind])).toEqual([
    [['a@0'], undefined],
    [['b@0'], 'leak'],
  ]);
});

test('a reply with too few transcripts is refused', async () => {
  const { executor } = start(answering('() => []'));
  await expect(executor.run(trial(['a']))).rejects.toThrow('its reply: transcripts: expected 1, got 0');
});
