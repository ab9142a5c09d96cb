import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import {
  DelimiterBasedFrameDecoder,
  LengthFieldBasedFrameDecoder,
  LineBasedFrameDecoder,
  TrackingAllocator,
  toPush,
  UnpooledByteBufAllocator,
} from '../index.ts';

const prefixed = (text) => String.fromCharCode(0, 0, text.length >> 8, text.length & 255) + text;
const FRAMERS = {
  line: [() => new LineBasedFrameDecoder(), (text) => `${text}\r\n`],
  delimiter: [() => new DelimiterBasedFrameDecoder({ delimiters: ['-a'] }), (text) => `${text}-a`],
  'length-field': [() => new LengthFieldBasedFrameDecoder(), prefixed],
};

function decoding(framer, onFrame = () => {}) {
  const alloc = new TrackingAllocator();
  const frames = [];
  const emit = (frame) => {
    frames.push(frame.toString('latin1'));
    frame.release();
    onFrame(push);
  };
  const push = toPush(framer, { alloc, emit, fail: (error) => frames.push(error) });
  const write = (text) => push.write(alloc.buffer(text.length).writeBytes(Buffer.from(text, 'latin1')));
  return { alloc, frames, push, write };
}

test.each(Object.keys(FRAMERS))('%s: long reads give the frames that were sent, and nothing leaks', (name) => {
  const [make, framed] = FRAMERS[name];
  const texts = fc.array(
    fc.nat(900).map((length) => 'abcde'.repeat(200).slice(length % 5, length)),
    { minLength: 4 },
  );
  const property = fc.property(texts, fc.integer({ min: 200, max: 700 }), fc.boolean(), (sent, size, extending) => {
    const { alloc, frames, push, write } = decoding(make());
    const stream = sent.map(framed).join('');
    const one = alloc.buffer();
    for (let at = 0; at < stream.length; at += size) {
      const read = stream.slice(at, at + size);
      if (extending) push.write(one.writeBytes(Buffer.from(read, 'latin1')).retain());
      else write(read);
    }
    push.end();
    one.release();
    expect(frames).toEqual(sent);
    expect(alloc.live()).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('of a long read, only the frame that began before it is copied', () => {
  const alloc = new UnpooledByteBufAllocator();
  const made = vi.spyOn(alloc, 'buffer');
  const push = toPush(new LengthFieldBasedFrameDecoder(), { alloc, emit: (frame) => frame.release(), fail() {} });
  const stream = Buffer.from(prefixed('x'.repeat(96)).repeat(50), 'latin1');
  push.write(stream.subarray(0, 50));
  push.write(stream.subarray(50));
  expect(made.mock.calls).toEqual([[100]]);
});

test('a handler that aborts, or asks for one frame a read, gets no more from a long read', () => {
  const rest = `b\n${'c\n'.repeat(200)}`;
  const framer = new LineBasedFrameDecoder();
  const single = decoding(framer, () => framer.setSingleDecode(true));
  const aborted = decoding(new LineBasedFrameDecoder(), (push) => push.abort());
  for (const { write, frames } of [single, aborted]) {
    write('a');
    write(rest);
    expect(frames).toEqual(['ab']);
  }
  single.push.end();
  expect(single.frames).toHaveLength(201);
  expect([single.alloc.live(), aborted.alloc.live()]).toEqual([[], []]);
});
