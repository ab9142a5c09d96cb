import { expect, test } from 'vitest';
import { readHello, readOutcomes } from './messages.ts';
import { transcriptOf } from './transcripts.ts';

const HELLO = { protocol: 1, name: 'toy', subjects: [{ format: 'line' }] };
const read = (transcript) => transcriptOf(transcript, true, () => undefined);

test('an announced subject is a decoder without an id unless it says otherwise', () => {
  expect(readHello(HELLO)).toMatchObject({ name: 'toy', subjects: [{ id: '', roles: ['decode'] }] });
});

test.each([
  [{ protocol: 2 }, 'protocol: expected 1'],
  [{ name: '' }, 'name: expected a name'],
  [{ version: 1 }, 'version: expected a string'],
  [{ subjects: {} }, 'subjects: expected a list'],
  [{ subjects: [] }, 'subjects: must not be empty'],
  [{ subjects: ['line'] }, 'subjects[0]: expected an object'],
  [{ subjects: [{ id: 1, format: 'line' }] }, 'subjects[0]: id:'],
  [{ subjects: [{ format: 1 }] }, 'subjects[0]: format:'],
  [{ subjects: [{ format: 'line', roles: ['parse'] }] }, 'role "parse"'],
])('a first line with %j is refused at that field', (change, words) => {
  expect(() => readHello({ ...HELLO, ...change })).toThrow(words);
});

test('frames are read from hex, and the site of a crash is the first word of its message', () => {
  const events = [
    { frame: '00Ff', after: 0 },
    { error: 'too-long', after: 1 },
    { error: 'any', crash: true, message: 'java.lang.Oops: at 3', after: 2 },
  ];
  expect(read({ events }).events).toEqual([
    { frame: Buffer.of(0, 255), after: 0 },
    { error: 'too-long', message: 'too-long', after: 1 },
    { error: 'any', crash: true, message: 'java.lang.Oops: at 3', site: 'java.lang.Oops', after: 2 },
  ]);
});

test('a value is a structured frame whatever the order of its keys, and one with an opaque part says so', () => {
  const frames = (...values) => read({ events: values.map((value) => ({ value, after: 0 })) });
  expect(frames({ b: 1, a: null }, 'text', { $hex: '61' }).events.map(({ frame }) => frame)).toEqual([
    { $json: '{"a":null,"b":1}' },
    'text',
    Buffer.from('a'),
  ]);
  expect(frames({ body: { $opaque: 'a stream' } }).opaque).toBe('it holds a stream');
});

test('an audit of a process that counts no buffers has shown nothing', () => {
  expect(read({ events: [] }).untested).toContain('"live"');
  expect(read({ events: [], live: 0 }).untested).toBeUndefined();
});

test('a process that has no buffers to count gets no note', () => {
  expect(transcriptOf({ events: [] }, true, () => undefined, { uncounted: true }).untested).toBe('');
});

test('a frame that changed names its field, and offers to ignore a live object but never bytes', () => {
  const changed = (before, after) => {
    const message = { events: [], misuse: 'changed-frame', changed: [[{ value: before }, { value: after }]] };
    return transcriptOf(message, true, () => undefined, { ignore: ['at'] }).fault;
  };
  expect(
    changed({ n: 1, stream: { state: 1, flow: { left: 9 } } }, { n: 1, stream: { state: 2, flow: { left: 0 } } }),
  ).toMatchObject({
    summary: 'changed the field "stream.flow.left" of a frame after emitting it',
    hint: expect.stringMatching(/ignore: \['at', 'stream'\]$/),
  });
  const { summary, hint } = changed({ body: { $hex: '61' } }, { body: { $hex: '62' } });
  expect([summary, hint]).toEqual([expect.stringContaining('"body"'), undefined]);
});

test('a crash in a library names its class, method and line, and one in own code its place', () => {
  const stack = [{ file: 'com/acme/Wire.java', line: 7, fn: 'decode', class: 'com.acme.Wire$Head' }];
  const message = { events: [{ error: 'any', crash: true, stack, after: 0 }] };
  expect(read(message).events[0].thrownAt).toBe('com.acme.Wire$Head.decode(Wire.java:7)');
  expect(transcriptOf(message, false, (file) => `/src/${file}`).events[0]).not.toHaveProperty('thrownAt');
});

test('counted output is equal by its size and digest, and by its frames unless it is a stream', () => {
  const frame = (joined, change) => {
    const counted = { bytes: 2 ** 30, digest: 'a1', frames: 1, sizes: '1', ...change };
    return transcriptOf({ events: [], counted }, false, () => undefined, { joined }).events[0].frame;
  };
  expect(frame(true, { frames: 2 })).toEqual(frame(true, {}));
  expect(frame(true, { digest: 'a2' })).not.toEqual(frame(true, {}));
  expect(frame(false, { frames: 2 })).not.toEqual(frame(false, {}));
});

test('an untimed transcript is lossy, and keeps its duration', () => {
  expect(read({ events: [], untimed: true, nanos: 12 })).toMatchObject({ untimed: true, lossy: true, nanos: 12 });
});

test.each(['over-release', 'use-after-release'])('%s is reported before a leak', (misuse) => {
  expect(read({ events: [], misuse, live: 1 }).fault.kind).toBe(misuse);
});

test.each([
  [{ events: [{ frame: '61' }] }, '"after"'],
  [{ events: [{ frame: '61', after: -1 }] }, '"after"'],
  [{ events: [{ after: 0 }] }, 'exactly one of'],
  [{ events: [{ frame: '61', error: 'any', after: 0 }] }, 'exactly one of'],
  [{ events: [{ frame: '616', after: 0 }] }, 'hex in "frame"'],
  [{ events: [{ frame: 'zz', after: 0 }] }, 'hex in "frame"'],
  [{ events: [{ error: 'oops', after: 0 }] }, 'error class "oops"'],
  [{ events: [], nanos: -1 }, '"nanos"'],
  [{ events: [], live: '1' }, '"live"'],
  [{ events: [], misuse: 'oops' }, 'misuse "oops"'],
])('the transcript %j is refused', (transcript, words) => {
  expect(() => read(transcript)).toThrow(words);
});

test('each call of a script has either a value or an error', () => {
  const outcomes = [[{ value: null }, { error: 'index' }]];
  expect(readOutcomes({ outcomes }, [2])).toEqual(outcomes);
  expect(() => readOutcomes({ outcomes }, [3])).toThrow('outcomes[0]: expected 3, got 2');
  for (const wrong of [{}, { value: 1, error: 'index' }, 7])
    expect(() => readOutcomes({ outcomes: [[wrong]] }, [1])).toThrow('{ value } or { error }');
});
