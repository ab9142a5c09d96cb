import { expect, test } from 'vitest';
import { grown } from './growable-part.ts';
import type { Decode } from './reading.ts';
import { surveyOf } from './survey.ts';

type Header = (bytes: Buffer) => [headerSize: number, bodySize: number, trailer?: string];

/** A decoder of frames with such a header. It refuses an input that stops short, or lacks a trailer. */
function decoderOf(header: Header): Decode {
  return async (input, ends = [input.length]) => {
    const events = [];
    try {
      for (let at = 0; at < input.length; ) {
        const [skip, size, trailer = ''] = header(input.subarray(at));
        const end = at + skip + size + trailer.length;
        if (!(size >= 0 && end <= input.length) || input.toString('latin1', end - trailer.length, end) !== trailer)
          throw new Error('bad');
        events.push({
          frame: input.subarray(at + skip, at + skip + size),
          after: ends.findIndex((each) => each >= end),
        });
        at = end;
      }
    } catch {
      events.push({ error: 'any' as const, message: '', after: ends.length });
    }
    return { events, lossy: false };
  };
}

const refuse = (): never => {
  throw new Error('bad');
};
const text =
  (pattern: RegExp, radix: number, trailer: string): Header =>
  (bytes) => {
    const [whole, digits] = pattern.exec(bytes.toString('latin1', 0, 20)) ?? refuse();
    return [whole.length, Number.parseInt(digits, radix), trailer];
  };
const leb128: Header = (bytes) => {
  const last = bytes.findIndex((byte) => byte < 0x80);
  return [last + 1, bytes.subarray(0, last + 1).reduceRight((size, byte) => 128 * size + (byte & 0x7f), 0)];
};

// Each sample has a body of three bytes. The last column is how a frame with a body of 70,000 (0x011170) begins.
test.each<[string, string, Header, string]>([
  ['32 bits, big-endian', '07 00000003 616263', (b) => [5, b.readUInt32BE(1)], '07 00011170'],
  ['24 bits, little-endian, before a sequence number', '030000 01 616263', (b) => [4, b.readUIntLE(0, 3)], '701101 01'],
  ['a length that counts itself', '00000007 616263', (b) => [4, b.readInt32BE() - 4], '00011174'],
  ['a varint', '03 616263', leb128, 'f0a204'],
  ['decimal digits', '333a 616263 2c', text(/^(\d+):/, 10, ','), '3730303030 3a'],
  ['hex digits', '330d0a 616263 0d0a', text(/^([0-9a-f]+)\r\n/, 16, '\r\n'), '3131313730 0d0a'],
  [
    "WebSocket's three forms",
    '82 03 616263',
    (b) =>
      b[0] !== 0x82 || b[1] > 127
        ? refuse()
        : b[1] === 127
          ? [10, Number(b.readBigUInt64BE(2))]
          : b[1] === 126
            ? [4, b.readUInt16BE(2)]
            : [2, b[1]],
    '82 7f 0000000000011170',
  ],
  [
    "BER's long form",
    '04 03 616263',
    (b) => (b[0] !== 4 ? refuse() : b[1] < 0x80 ? [2, b[1]] : [2 + b[1] - 0x80, b.readUIntBE(2, b[1] - 0x80)]),
    '04 83 011170',
  ],
  [
    "MessagePack's binary types",
    'c4 03 616263',
    (b) => (b[0] < 0xc4 || b[0] > 0xc6 ? refuse() : [1 + 2 ** (b[0] - 0xc4), b.readUIntBE(1, 2 ** (b[0] - 0xc4))]),
    'c6 00011170',
  ],
  ['a delimiter', '616263 0a', (b) => [0, b.indexOf(10), '\n'], '616263 63'],
])('learns to grow a frame with %s', async (_, sample, header, start) => {
  const bytes = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
  const { growable } = await surveyOf(decoderOf(header), [bytes(sample)]);
  const large = growable.map((part) =>
    grown(part, 70_000 - 3)
      ?.subarray(0, bytes(start).length)
      .toString('hex'),
  );
  expect(large).toContain(start.replaceAll(' ', ''));
});

test('finds nothing to grow in frames of a fixed size', async () => {
  const { growable, fields } = await surveyOf(
    decoderOf(() => [0, 4]),
    [Buffer.of(1, 2, 3, 4)],
  );
  expect(growable).toEqual([]);
  expect(fields.map(({ steers }) => steers)).toEqual([false, false, false, false]);
});
