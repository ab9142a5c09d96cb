import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

const subjects = `
import { LengthFieldBasedFrameDecoder, toPush } from 'framecheck/reference';
const base = (lengthFieldLength) => ({ format: 'length-field', options: { lengthFieldLength } });
const encode = (write) => (message) => {
  const field = Buffer.alloc(2);
  field[write](message.length);
  return Buffer.concat([field, message]);
};
const decoder = (lengthFieldLength, byteOrder) => (_, context) =>
  toPush(new LengthFieldBasedFrameDecoder({ lengthFieldLength, byteOrder }), context);
export default [
  { ...base(2), name: 'good decoder', decoder: decoder(2, 'big') },
  { ...base(2), name: 'swapping decoder', decoder: decoder(2, 'little') },
  { ...base(4), name: 'wide decoder', decoder: decoder(4, 'big') },
  { ...base(2), name: 'good encoder', encode: encode('writeUInt16BE') },
  { ...base(2), name: 'swapping encoder', encode: encode('writeUInt16LE') },
];`;

test('every encoder meets every decoder, and the model says which is at fault', async () => {
  const { result } = await new Sandbox({ 's.mjs': subjects }).run(
    'run',
    's.mjs',
    '--checks',
    'properties',
    '--effort',
    '0.02',
  );
  expect(result.interop.map(({ encoder, decoder, status, blame }) => [encoder, decoder, blame ?? status])).toEqual([
    ['good encoder', 'good decoder', 'passed'],
    ['swapping encoder', 'good decoder', 'encoder'],
    ['good encoder', 'swapping decoder', 'decoder'],
    ['swapping encoder', 'swapping decoder', 'encoder'],
    ['good encoder', 'wide decoder', 'unsupported'],
    ['swapping encoder', 'wide decoder', 'unsupported'],
  ]);
  expect(result.findings.filter(({ subject }) => subject.startsWith('good') || subject.startsWith('wide'))).toEqual([]);
});
