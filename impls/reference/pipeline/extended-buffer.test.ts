import { checkSubject } from 'framecheck';
import { FixedLengthFrameDecoder, toPush, Unpooled } from 'framecheck/reference';
import { expect, test } from 'vitest';

const { COMPOSITE_CUMULATOR, MERGE_CUMULATOR } = FixedLengthFrameDecoder;
const decoder = (cumulator) => new FixedLengthFrameDecoder({ frameLength: 2 }).setCumulator(cumulator);

test.each([MERGE_CUMULATOR, COMPOSITE_CUMULATOR])(
  'a buffer that is extended and written again is read once',
  (cumulator) => {
    const frames = [];
    const codec = toPush(decoder(cumulator), {
      emit: (frame) => frames.push(frame.toString('utf8')),
      fail: (error) => frames.push(error),
    });
    const buffer = Unpooled.buffer(8);
    for (const text of ['a', 'bcd', 'e', 'f']) codec.write(buffer.writeBytes(Buffer.from(text)).retain());
    expect(frames).toEqual(['ab', 'cd', 'ef']);
  },
);

test('a cumulator that leaves its input unread is caught', async () => {
  const careless = {
    cumulate: (alloc, held, input) => alloc.compositeBuffer().addComponent(true, held).addComponent(true, input),
  };
  const subject = {
    name: 'careless',
    format: 'fixed-length',
    options: { frameLength: 2 },
    traits: { inputBuffer: 'extendable' },
    chunks: 'ByteBuf',
    decoder: (_, context) => toPush(decoder(careless), context),
  };
  await expect(checkSubject(subject, { checks: ['ownership'], effort: 0.02 })).rejects.toThrow('given again');
});
