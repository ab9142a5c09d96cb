import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromHex } from '../../core/bytes.ts';
import { acme, acmeFrame } from './fixtures/acme.ts';
import { describedFormat } from './format.ts';

const formatOf = (fields, more = {}) => describedFormat({ name: 'a', fields, ...more });
const resultOf = (format, hex) => format.model(fromHex(hex), {}, {});
const body = { name: 'body' };
const length = (int, more = {}) => ({ name: 'n', int, sizeOf: 'body', ...more });

const FRAMES = [
  ['a 24-bit length', [length('u24le'), body], {}, '020000 6869'],
  ['a length of itself, adjusted', [length('u8', { sizeOf: ['n', 'body'], adjust: -1 }), body], {}, '02 6869'],
  ['a varint that counts itself', [length('varint', { sizeOf: ['n', 'body'] }), body], {}, '03 6869'],
  ['a decimal before a constant', [length('decimal'), { name: 'c', text: ':' }, body], {}, '32 3a 6869'],
  ['a decimal of fixed width', [length('decimal', { size: 3 }), body], {}, '303032 6869'],
  ['a terminator', [{ name: 'body', until: { hex: '0d0a' } }], {}, '6869 0d0a'],
  [
    'a length that counts a later field',
    [length('u8', { sizeOf: ['body', 's'] }), body, { name: 's', int: 'u8', checksum: 'sum', of: 'body' }],
    {},
    '03 6869 d1',
  ],
  [
    'a size that follows from two lengths',
    [length('u8', { sizeOf: ['body', 'tail'] }), { name: 'm', int: 'u8', sizeOf: 'tail' }, body, { name: 'tail' }],
    {},
    '02 00 6869',
  ],
  [
    'little-endian bit fields',
    [
      {
        name: 'h',
        int: 'u16le',
        bits: [
          { name: 'v', width: 4, values: [9] },
          { name: 'n', width: 12, sizeOf: 'body' },
        ],
      },
      body,
    ],
    {},
    '0290 6869',
  ],
  ['SLIP', [{ name: 'k', hex: 'c0db' }, body], { escape: 'slip' }, 'dbdc dbdd 6869 c0'],
  ['HDLC', [{ name: 'k', hex: '7e7d' }, body], { escape: 'hdlc' }, '7e 7d5e 7d5d 6869 7e'],
  ['COBS', [{ name: 'k', hex: '1100' }, body], { escape: 'cobs' }, '0211 036869 00'],
];

describe.each(FRAMES)('%s', (_, fields, more, hex) => {
  const format = formatOf(fields, { emit: 'body', ...more });

  test('is read and written as computed by hand', () => {
    expect(resultOf(format, hex)).toEqual([{ frame: Buffer.from('hi'), due: fromHex(hex).length }]);
    expect(format.wire(Buffer.from('hi'), {})).toEqual(fromHex(hex));
  });

  test('valid streams hold only frames, and any other bytes can be modelled, laid out and repaired', () => {
    const { valid, boundary, malformed } = format.generate({}, {});
    for (const input of fc.sample(valid, { seed: 1, numRuns: 40 })) {
      expect(format.model(input, {}, {}).every((event) => 'frame' in event)).toBe(true);
      expect(format.repair(input, {})).toEqual(input);
    }
    for (const bytes of fc.sample(fc.oneof(boundary, malformed, fc.uint8Array()), { seed: 1, numRuns: 150 })) {
      const input = Buffer.from(bytes);
      for (const badFrames of ['error', 'drop', 'hunt']) format.model(input, {}, { badFrames });
      expect(format.layout(format.repair(input, {}), {}, {}).at(-1)?.end ?? 0).toBe(format.repair(input, {}).length);
    }
  });
});

test('numbers are emitted by name, as bigints past 2^53', () => {
  const fields = ['i8', 'i16le', 'u40be', 'u64le', 'varint'].map((int) => ({ name: int, int }));
  const [{ frame }] = resultOf(
    formatOf(fields, { emit: fields.map(({ name }) => name) }),
    'ff 0080 0100000000 0100000000002000 ac02',
  );
  expect(frame).toEqual({ i8: -1, i16le: -32768, u40be: 2 ** 32, u64le: 2n ** 53n + 1n, varint: 300 });
});

test('a broken rule is due with the last byte of its frame, and is optional before it', () => {
  const format = describedFormat(acme);
  const hex = acmeFrame(4, Buffer.from('a')).toString('hex');
  expect(resultOf(format, hex)).toMatchObject([{ error: 'corrupt', due: 10 }, { unspecified: true }]);
  expect(resultOf(format, hex.slice(0, -2))).toMatchObject([{ error: 'any', optional: true }]);
  expect(format.model(acmeFrame(1, Buffer.alloc(40_001)), {}, {})[0]).toMatchObject({ error: 'too-long', due: 40_010 });
});

test('a decoder that drops bad frames may find one within a cut-off frame whose header is wrong', () => {
  const format = formatOf([length('u8'), { name: 'check', int: 'u8', checksum: 'xor' }, body], { emit: 'body' });
  const events = format.model(fromHex('09 05 01 01 61'), {}, { badFrames: 'drop' });
  expect(events).toContainEqual({ frame: Buffer.from('a'), optional: true });
});

test('repair mends a checksum, and the length of a frame that is cut short', () => {
  const { repair } = describedFormat(acme);
  expect(repair(fromHex('cafe 02 0100 61 00000000'), {})).toEqual(acmeFrame(2, Buffer.from('a')));
  expect(repair(fromHex('cafe 02 0900 61 00000000'), {})).toEqual(acmeFrame(2, Buffer.from('a')));
});

// The CRCs' values are the catalogue's "check" column.
test.each([
  ['crc8', 'f4'],
  ['CRC-8/MAXIM-DOW', 'a1'],
  ['CRC-8/SAE-J1850', '4b'],
  ['CRC-8/AUTOSAR', 'df'],
  ['CRC-8/DVB-S2', 'bc'],
  ['CRC-16/ARC', 'bb3d'],
  ['crc16-modbus', '4b37'],
  ['CRC-16/XMODEM', '31c3'],
  ['CRC-16/KERMIT', '2189'],
  ['CRC-16/CCITT-FALSE', '29b1'],
  ['CRC-16/X-25', '906e'],
  ['CRC-16/MCRF4XX', '6f91'],
  ['CRC-16/DNP', 'ea82'],
  ['CRC-16/USB', 'b4c8'],
  ['CRC-16/RIELLO', '63d0'],
  ['CRC-24/LTE-A', 'cde703'],
  ['crc32', 'cbf43926'],
  ['crc32c', 'e3069283'],
  ['CRC-32/BZIP2', 'fc891918'],
  ['CRC-32/MPEG-2', '0376e6e7'],
  ['CRC-32/CKSUM', '765e7680'],
  ['CRC-64/XZ', '995dc9bbdf1939fa'],
  [{ width: 16, poly: '0x8005', init: 0xffff, refin: true }, '4b37'],
  [{ width: 16, poly: 0x1021, init: 0xb2aa, refin: true }, '63d0'],
  [{ width: 12, poly: 0x80f, refout: true }, '0daf'],
  [{ width: 32, poly: 0x04c11db7, init: 0xffffffff, refin: true, xorout: 0xffffffff }, 'cbf43926'],
  ['sum', 'dd'],
  ['sum', '01dd'],
  ['sum8', '00dd'],
  ['lrc', '23'],
  ['sum-inverted', '22'],
  ['xor', '31'],
  ['fletcher8', '15dd'],
  ['fletcher16', '1ede'],
  ['adler32', '091e01de'],
])('%j of "123456789" is %s', (checksum, hex) => {
  const int = hex.length === 2 ? 'u8' : `u${hex.length * 4}be`;
  const { wire } = formatOf([
    { name: 'body', size: 9 },
    { name: 'check', int, checksum },
  ]);
  expect(wire(Buffer.from('123456789'), {}).subarray(9).toString('hex')).toBe(hex);
});

test.each([
  [[length('u16'), body], {}, 'field "n": int: unknown integer type "u16". Did you mean'],
  [[length('u8', { sizeOf: ['bdy'] }), body], {}, 'field "n": sizeOf: unknown field "bdy". Did you mean "body"?'],
  [[length('u8', { sizeof: 1 }), body], {}, 'field "n": unknown key "sizeof". Did you mean "sizeOf"?'],
  [[length('u8', { max: 256 }), body], {}, 'field "n": max: expected a whole number from 0 to 255, got 256'],
  [[length('u8', { min: 2, max: 1 }), body], {}, 'field "n": "min" is over "max"'],
  [[length('decimal'), body], {}, 'field "n": a decimal needs'],
  [[body, length('u8')], {}, 'field "body": nothing says where it ends'],
  [[length('u8'), body, body], {}, 'field "body": two fields have this name'],
  [[{ int: 'u8' }], {}, 'fields[0]: name: expected a name'],
  [[{ name: 'k', hex: 'caf' }], {}, 'field "k": hex: "caf" has an odd number'],
  [[{ name: 'k', hex: 'ca', int: 'u8' }], {}, 'field "k": "int" does not go with "hex"'],
  [[{ name: 'h', int: 'u8', bits: [{ name: 'v', width: 3 }] }], {}, 'field "h": bits: the widths add up to 3'],
  [[{ name: 'c', int: 'u8', checksum: 'crc32' }], {}, 'field "c": the checksum has 4 bytes'],
  [
    [{ name: 'c', int: 'u8', checksum: 'crc16-modbs' }],
    {},
    'field "c": checksum: unknown checksum "crc16-modbs". Did you mean "crc-16-modbus"?',
  ],
  [[{ name: 'c', int: 'u8', checksum: 'xor', of: ['c'] }], {}, 'field "c": of: a checksum cannot cover itself'],
  [[length('u8', { max: 3 }), { name: 'body', size: 4 }], {}, 'no frame keeps all the rules: "n" is over its max'],
  [[length('u8'), body], { emit: 'payload' }, 'emit: unknown field "payload"'],
  [[body], { escape: 'slop' }, 'unknown escape "slop". Did you mean "slip"?'],
])('a wrong description is refused: %j', (fields, more, message) => {
  expect(() => formatOf(fields, more)).toThrow(message);
});
