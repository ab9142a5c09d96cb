import { Duplex, PassThrough, Transform } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { executorOf, shown, trial } from './fixtures/drive.ts';

/** Every subject here emits each chunk as a frame, and rejects the chunk "bad". */
function checked(chunk) {
  if (String(chunk) === 'bad') throw new Error('no');
  return chunk;
}

const STYLES = {
  'a push object': ['push', (_, { emit }) => ({ write: (chunk) => emit(checked(chunk)) })],
  'an async push object': ['push', (_, { emit }) => ({ write: async (chunk) => emit(checked(await sleep(1, chunk))) })],
  'an async factory': ['push', async (_, { emit }) => ({ write: (chunk) => emit(checked(chunk)) })],
  'a Node stream': [
    'node-stream',
    () =>
      new Transform({ transform: (chunk, _, done) => done(String(chunk) === 'bad' ? new Error('no') : null, chunk) }),
  ],
  'a web stream': ['web-stream', () => new TransformStream({ transform: (chunk, out) => out.enqueue(checked(chunk)) })],
  'an async generator': [
    'async-iterable',
    () =>
      async function* (chunks) {
        for await (const chunk of chunks) yield checked(chunk);
      },
  ],
};

describe.each(Object.entries(STYLES))('%s', (_name, [style, decoder]) => {
  test.each(['quick', 'patient'])('has each frame put down to its chunk in a %s run', async (patience) => {
    const executor = executorOf({ decoder });
    const transcript = await executor.run(
      trial(['a', 'bc'], {}, [
        ['a', 1],
        ['bc', 3],
      ]),
      patience,
    );
    expect([executor.style, shown(transcript), transcript.fault]).toEqual([style, ['a@0', 'bc@1'], undefined]);
  });

  test('is fed no more after its error', async () => {
    const transcript = await executorOf({ decoder }).run(trial(['a', 'bad', 'c']), 'patient');
    expect([shown(transcript), transcript.fault]).toEqual([['a@0', '!no@1'], undefined]);
  });

  test.each([true, false])('gives the transcripts of a batch in order, with sync %s', async (sync) => {
    const trials = ['a', 'b', 'c'].map((text) =>
      trial([text], { ending: text === 'b' ? 'close' : undefined }, [[text, 1]]),
    );
    const fed = [];
    const transcripts = await executorOf({ decoder }, { sync }).runAll(trials, ({ input }) => fed.push(String(input)));
    expect(transcripts.map(shown)).toEqual([['a@0'], ['b@0'], ['c@0']]);
    expect(fed).toEqual(['a', 'b', 'c']);
  });

  test('is not blamed for an input that is given up', async () => {
    const transcript = await executorOf({ decoder }).run(trial(['a'], { ending: 'abort' }), 'quick');
    expect([shown(transcript), transcript.fault]).toEqual([['a@0'], undefined]);
  });
});

test('a one-shot decoder gets the whole input once, at its end', async () => {
  const executor = executorOf({ decode: (bytes) => String(bytes).split(',') }, { sync: true });
  const transcript = await executor.run(trial(['a,', 'b', 'c']), 'quick');
  expect([executor.style, executor.batch, transcript.untimed]).toEqual(['one-shot', 1, true]);
  expect(shown(transcript)).toEqual(['a@3', 'bc@3']);
});

test.each([
  ['one frame', () => 'a', ['a@1']],
  ['nothing', () => null, []],
  ['an iterator', () => ['a', 'b'].values(), ['a@1', 'b@1']],
  ['a rejection', () => Promise.reject(new Error('no')), ['!no@1']],
])('a one-shot decoder may return %s', async (_what, decode, events) => {
  expect(shown(await executorOf({ decode }).run(trial(['x']), 'quick'))).toEqual(events);
});

test('a one-shot encoder gets each message in turn', async () => {
  const executor = executorOf({ encode: async (message) => `${message};` });
  expect(shown(await executor.run(trial(['a', 'b'], { role: 'encode' }), 'quick'))).toEqual(['a;@0', 'b;@1']);
});

test('a stream that finishes without ending its output has not hung', async () => {
  const decoder = () => new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
  for (const idles of [true, false])
    expect((await executorOf({ decoder }, { idles }).run(trial(['a']), 'quick')).fault).toBeUndefined();
});

test('a stream that emits an error and lives is fed on', async () => {
  const decoder = () =>
    new Transform({
      transform(chunk, _encoding, done) {
        if (String(chunk) === 'bad') this.emit('error', new Error('no'));
        else this.push(chunk);
        done();
      },
    });
  expect(shown(await executorOf({ decoder }).run(trial(['bad', 'b']), 'patient'))).toEqual(['!no@0', 'b@1']);
});

test('a stream that is given up is destroyed, not ended', async () => {
  const stream = new PassThrough();
  await executorOf({ decoder: () => stream }).run(trial(['a'], { ending: 'abort' }), 'quick');
  expect([stream.destroyed, stream.writableEnded]).toEqual([true, false]);
});

test('a stream with a flush method is flushed', async () => {
  const encoder = () =>
    Object.assign(new PassThrough(), {
      flush() {
        this.write('|');
      },
    });
  const transcript = await executorOf({ encoder }).run(trial(['a'], { role: 'encode', flush: 1 }), 'patient');
  expect(shown(transcript)).toEqual(['a@0', '|@0']);
});

test('an error on only the writable side of a web stream is recorded', async () => {
  const decoder = () => ({ readable: new ReadableStream(), writable: new WritableStream({ write: checked }) });
  const transcript = await executorOf({ decoder }).run(trial(['bad']), 'quick');
  expect([shown(transcript), transcript.lossy, transcript.fault]).toEqual([['!no@1'], true, undefined]);
});

test.each([
  ['a number', () => 7, 'decoder: returned 7'],
  ['a generator object', async function* () {}, 'must return the generator function'],
])('a factory that returns %s is a mistake of the user, not a finding', async (_what, decoder, words) => {
  await expect(executorOf({ decoder }).run(trial(['a']), 'quick')).rejects.toThrow(words);
});
