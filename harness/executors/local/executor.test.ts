import { Transform } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { hosting } from '../host.ts';
import { executorOf, shown, trial } from './fixtures/drive.ts';

const raise = (error) => {
  throw error;
};
const never = () => new Promise(() => {});
const echo = (_options, { emit }) => ({ write: emit });

test.each([
  ['reported', 'fail', ['!no@0', 'b@1']],
  ['reported', 'throw', ['!no@0']],
  ['never', 'fail', ['!no@0']],
  ['always', 'throw', ['!no@0', 'b@1']],
  ['always', 'reject', ['!no@0', 'b@1']],
])('with resumption %s, an error by %s gives %j', async (resume, how, events) => {
  const executor = executorOf({
    decoder(_options, { emit, fail }) {
      const complain = { fail, throw: raise, reject: (error) => Promise.reject(error) }[how];
      return { write: (chunk) => (String(chunk) === 'a' ? complain(new Error('no')) : emit(chunk)) };
    },
  });
  executor.resume = resume;
  expect(shown(await executor.run(trial(['a', 'b']), 'quick'))).toEqual(events);
});

test.each([
  ['a plain error has no class', () => raise(new Error('no')), undefined, ['any', undefined]],
  ['a code is the class', () => raise({ code: 'too-long' }), undefined, ['too-long', undefined]],
  ['an error of the engine is a crash', (chunk) => chunk.no.such, undefined, ['any', true]],
  ['classify gives the class', (chunk) => chunk.no.such, () => 'too-long', ['too-long', undefined]],
  ['classify may call it a crash', () => raise(new Error('no')), () => 'crash', ['any', true]],
])('%s', async (_name, write, classify, expected) => {
  const { events } = await executorOf({ decoder: () => ({ write }), classify }).run(trial(['a']), 'quick');
  expect(events.map(({ error, crash }) => [error, crash])).toEqual([expected]);
});

test('a stack overflow is a fault, not a rejection', async () => {
  const write = () => write() + 1;
  const { fault } = await executorOf({ decoder: () => ({ write }) }).run(trial(['a']), 'quick');
  expect(fault).toMatchObject({ kind: 'crash', site: 'stack' });
});

test.each([
  ['throws', () => raise(new Error('no parts'))],
  ['rejects', () => Promise.reject(new Error('no parts'))],
])('a factory that %s is a crash, alone and in a batch', async (_how, decoder) => {
  const executor = executorOf({ decoder }, { sync: true });
  const transcripts = [await executor.run(trial(['a']), 'quick'), ...(await executor.runAll([trial(['a'])]))];
  const fault = { kind: 'crash', summary: 'could not be made: no parts' };
  expect(transcripts).toMatchObject([{ fault }, { fault }]);
});

test('what a factory writes to its options does not reach the next case', async () => {
  const seen = [];
  const decoder = (options, context) => {
    seen.push(options.maxLength++);
    return echo(options, context);
  };
  const same = trial(['a'], { options: { maxLength: 9 } });
  await executorOf({ decoder, varies: ['maxLength'] }).runAll([same, same]);
  expect(seen).toEqual([9, 9]);
});

test.each([
  ['an input ends once', ['a', '', 'b'], {}, true, 'a  b end'],
  ['an input that is given up is aborted', ['a'], { ending: 'abort' }, true, 'a abort'],
  ['end stands in for a missing abort', ['a'], { ending: 'abort' }, false, 'a end'],
  ['an instance that threw is aborted', ['bad', 'b'], {}, true, 'bad abort'],
  ['a flush follows every second message', ['a', 'b', 'c', 'd', 'e'], { flush: 2 }, true, 'a b flush c d flush e end'],
])('%s', async (_name, chunks, delivery, aborts, expected) => {
  const calls = [];
  const decoder = () => ({
    write: (chunk) => calls.push(String(chunk)) && String(chunk) === 'bad' && raise(new Error('no')),
    end: () => calls.push('end'),
    flush: () => calls.push('flush'),
    abort: aborts ? () => calls.push('abort') && raise(new Error('too late to matter')) : undefined,
  });
  await executorOf({ decoder }, { sync: true }).runAll([trial(chunks, delivery)]);
  expect(calls.join(' ')).toBe(expected);
});

test('a chunk has no memory around it, unless it is a view', async () => {
  const decoder = (_options, { emit }) => ({
    write: (chunk) =>
      emit(`${chunk} ${chunk.byteOffset > 0} ${chunk.buffer.byteLength > chunk.byteOffset + chunk.length}`),
  });
  const long = 'x'.repeat(40);
  const transcripts = await executorOf({ decoder }).runAll([trial(['a', long]), trial(['a', 'b'], { view: true })]);
  expect(transcripts.map(shown)).toEqual([
    ['a false false@0', `${long} false false@1`],
    ['a true true@0', 'b true true@1'],
  ]);
});

test('a interleaved is fed before each chunk, and only shared state shows it', async () => {
  let shared = '';
  const decoder = (_options, { emit }) => ({
    write(chunk) {
      shared += chunk;
      emit(shared);
    },
  });
  const interleaved = [Buffer.from('X'), Buffer.from('Y')];
  expect(shown(await executorOf({ decoder }).run(trial(['a', 'b'], { interleaved }), 'quick'))).toEqual([
    'Xa@0',
    'XaYb@1',
  ]);
});

test('a frame is recorded as it was when it was emitted', async () => {
  const decoder = (_options, { emit }) => ({
    write() {
      const bytes = Uint8Array.of(0x61);
      emit(bytes);
      emit(bytes.buffer);
      bytes.fill(0);
    },
  });
  expect(shown(await executorOf({ decoder }).run(trial(['x']), 'quick'))).toEqual(['a@0', 'a@0']);
});

test('object frames are equal when their values are', async () => {
  const decode = () => [{ id: 1 }, { id: 1 }, { id: 2 }];
  const { events } = await executorOf({ decode }).run(trial(['x']), 'quick');
  expect(events[1]).toEqual(events[0]);
  expect(events[2]).not.toEqual(events[0]);
});

test('no chunk of a long case is lost between bursts', async () => {
  const [{ events }] = await executorOf({ decoder: echo }, { sync: true }).runAll([trial(Array(2500).fill('a'))]);
  expect([events.length, events.at(-1).after]).toEqual([2500, 2499]);
});

test('a batch waits for the frames that streams give at their end', async () => {
  const decoder = () =>
    new Transform({ transform: (_chunk, _encoding, done) => done(), flush: (done) => setTimeout(done, 5, null, 'z') });
  const same = trial(['a'], {}, ['z']);
  expect((await executorOf({ decoder }, { sync: true }).runAll([same, same])).map(shown)).toEqual([['z@1'], ['z@1']]);
});

test.each([true, false])('a frame from a timer is waited for and marked deferred, with idles %s', async (idles) => {
  const decoder = (_options, { emit }) => ({ write: (chunk) => void setTimeout(emit, 5, chunk) });
  const executor = executorOf({ decoder }, { idles, patienceMs: 5000 });
  const transcript = await executor.run(
    trial(['a', 'b'], {}, [
      ['a', 1],
      ['b', 2],
    ]),
    'quick',
  );
  expect([shown(transcript), transcript.deferred]).toEqual([['a@0', 'b@1'], true]);
});

test('a frame that is due and never comes does not hold up the rest', async () => {
  const decoder = (_options, { emit }) => ({ write() {}, end: () => emit('late') });
  const transcript = await executorOf({ decoder }).run(
    trial(['a', 'b'], {}, [
      ['a', 1],
      ['b', 2],
    ]),
    'quick',
  );
  expect([shown(transcript), transcript.fault]).toEqual([['late@2'], undefined]);
});

test('a subject that keeps the event loop busy is timed by the clock from then on', async () => {
  const executor = executorOf({ decoder: echo });
  const timer = setInterval(() => {}, 1000);
  onTestFinished(() => clearInterval(timer));
  expect(shown(await executor.run(trial(['a']), 'patient'))).toEqual(['a@0']);
  expect(executor.timing.idles).toBe(false);
});

test.each([
  ['write', 'quick', { write: never }, 'never finished with chunk 1'],
  ['end', 'patient', { write() {}, end: never }, 'never finished after the end of input'],
])('a call of %s that never settles is a hang in a %s run', async (_call, patience, codec, summary) => {
  const { fault } = await executorOf({ decoder: () => codec }).run(trial(['a', 'b']), patience);
  expect(fault).toEqual({ kind: 'hang', site: 'stall', stalled: true, summary });
});

test.each([
  [
    'an endless loop',
    () => {
      for (;;);
    },
    { sync: true },
  ],
  ['a stall that no idle event loop shows', never, { idles: false }],
])('the host ends %s as a hang', async (_what, write, timing) => {
  const running = executorOf({ decoder: () => ({ write }) }, timing, 50).runAll([trial(['a'])]);
  await expect(running).rejects.toMatchObject({ fault: { kind: 'hang' } });
});

test('a flood of frames is recorded only in part', async () => {
  const decode = () => Array(5000).fill('a');
  const { events } = await executorOf({ decode }).run(trial(['a'], {}, ['a']), 'quick');
  expect(events.length).toBeGreaterThan(1);
  expect(events.length).toBeLessThan(5000);
});

test('without a host, as in a worker, a batch still waits for a write that is not done', async () => {
  const decoder = (_options, { emit }) => ({
    write: (chunk) => (String(chunk) === 'slow' ? Promise.resolve(chunk).then(emit) : emit(chunk)),
  });
  const executor = executorOf({ decoder }, { sync: true });
  hosting.host = undefined;
  const transcripts = await executor.runAll([trial(['a', 'b']), trial(['slow', 'c'])]);
  expect(transcripts.map(shown)).toEqual([
    ['a@0', 'b@1'],
    ['slow@0', 'c@1'],
  ]);
});
