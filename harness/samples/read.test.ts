import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { fromHex, join } from '../core/bytes.ts';
import { Problem } from '../core/problem.ts';
import { packetsIn } from './capture-file.ts';
import { ACK, ethernet, FIN, ipv4, ipv6, pcap, pcapng, RESET, SYN, tcp } from './fixtures/captures.ts';
import { hexStreams } from './hex-text.ts';
import { readSamples } from './read.ts';
import { tcpStreams } from './tcp-streams.ts';

const folder = mkdtempSync(`${tmpdir()}/samples-`);
afterAll(() => rmSync(folder, { recursive: true }));

function read(file, content, more = {}) {
  writeFileSync(`${folder}/${file}`, content);
  return readSamples([{ file, ...more }], folder);
}

/** The text of each stream, with `¦` where a segment ended. */
const shown = (samples) =>
  samples.map(({ input, ends = [input.length] }) =>
    ends.map((end, index) => input.toString('latin1', ends[index - 1], end)).join('¦'),
  );

test('each form of sample gives its bytes, place and frames', () => {
  writeFileSync(`${folder}/a.bin`, '61');
  expect(readSamples(['a', { text: 'é' }, { hex: '61', frames: ['a'] }, { file: 'a.bin' }], folder)).toEqual([
    { place: 'samples[0]', input: Buffer.from('a'), typed: 'a' },
    { place: 'samples[1]', input: fromHex('c3a9') },
    { place: 'samples[2]', input: Buffer.from('a'), frames: ['a'] },
    { place: 'samples[3] (a.bin)', input: Buffer.from('61'), file: `${folder}/a.bin` },
  ]);
});

test.each([
  [{ text: 'a', hex: '61' }, 'samples[0]: a sample has exactly one of'],
  [{ hex: '61\n6g' }, 'samples[0]: hex: line 2: "6g" is not hex'],
  [{ hex: '61 6' }, '"6" has an odd number'],
  [{ hex: "b'\\x01ab'" }, 'is not hex'],
  [{ file: 'none.hex' }, 'samples[0] (none.hex): cannot be read: no such file'],
  [{ file: 'a.bin', to: 1 }, 'need a capture'],
  [{ hex: '61', frame: [] }, 'Did you mean "frames"?'],
  [{ hex: '00000000  61 61\n*\nffffff00' }, 'line 3: 4294967040 bytes is past the limit'],
  [{ hex: '00000000: 6162  ab\n00000010: 6364  cd' }, 'line 2: the dump has a gap'],
  [{ hex: '0000000 6261\n0000002' }, 'hexdump -C'],
  [{ hex: '00000000  61   a\n    00000000  62   b' }, 'both directions'],
])('%j is refused', (sample, message) => {
  expect(() => readSamples([sample], folder)).toThrow(message);
});

const NETTY = (
  event,
  port = 50312,
) => `12:00 DEBUG LoggingHandler - [id: 0x${port}, L:/127.0.0.1:9000 - R:/127.0.0.1:${port}] ${event}
         +-------------------------------------------------+
         |  0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f |
+--------+-------------------------------------------------+----------------+
`;

// The text looks like hex, so that a text column which is read shows.
const TEXT = 'ab cd ef 01 23 4ab';
const DUMPS = {
  plain: '61622063 64206566\n20303120323320346162',
  code: '[0x61,0X62, 0x20] // ab\n# cd\n"\\x63\\x64" 20:65:66 /* 00 */ 20-30-31 20h <Buffer 32 33 20 34 61 62>',
  xxd: '00000000: 6162 2063 6420 6566 2030 3120 3233 2034  ab cd ef 01 23 4\n00000010: 6162                                     ab\n',
  'xxd -g1 -c9': '00000000: 61 62 20 63 64 20 65 66 20  ab cd ef \n00000009: 30 31 20 32 33 20 34 61 62  01 23 4ab\n',
  'xxd -e':
    '00000000: 63206261 66652064 20313020 34203332  ab cd ef 01 23 4\n00000010:     6261                             ab\n',
  'hexdump -C':
    '00000000  61 62 20 63 64 20 65 66  20 30 31 20 32 33 20 34  |ab cd ef 01 23 4|\n00000010  61 62                                             |ab|\n00000012\n',
  od: '000000 61 62 20 63 64 20 65 66 20 30 31 20 32 33 20 34\n000010 61 62\n000012\n',
  'xxd in colour': '00000000: \x1b[1;32m6162\x1b[0m 2063 6420 6566 2030 3120 3233 2034 6162  ab cd ef 01 23 4ab',
  Wireshark:
    '0000   61 62 20 63 64 20 65 66 20 30 31 20 32 33 20 34   ab cd ef 01 23 4\n0010   61 62                                             ab\n',
  'a dump that lost its spaces':
    '0000 61 62 20 63 64 20 65 66 20 30 31 20 32 33 20 34 ab cd ef 01 23 4\n0010 61 62 ab\n',
  'a C array':
    'static const unsigned char pkt1[18] = {\n0x61, 0x62, 0x20, 0x63, 0x64, 0x20, 0x65, 0x66, /* ab cd ef */\n0x20, 0x30, 0x31, 0x20, 0x32, 0x33, 0x20, 0x34, /*  01 23 4 */\n0x61, 0x62 /* ab */\n};\nunsigned int pkt1_len = 18;',
  Netty: `${NETTY('READ: 18B')}|00000000| 61 62 20 63 64 20 65 66 20 30 31 20 32 33 20 34 |ab cd ef 01 23 4|\n|00000010| 61 62                                           |ab              |\n`,
};

describe('hex text', () => {
  test.each(Object.entries(DUMPS))('%s, also as Windows saves it', (_, text) => {
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    for (const content of [text, windows, Buffer.from(windows, 'utf16le')])
      expect(shown(read('a.HEX', content))).toEqual([TEXT]);
  });

  test.each([
    ['od of one row', '000000 61 62 63\n000003\n', '616263'],
    ['od of equal rows', `000000${' 61'.repeat(16)}\n*\n000020\n`, '61'.repeat(32)],
    ['xxd -e with a short last word', '00000000: 04030201       05                    .....', '0102030405'],
    ['xxd -e of three bytes', '00000000:   030201                             ...', '010203'],
    ['xxd -g4 with a short last word', '00000000: 01020304 05                          .....', '0102030405'],
    ['xxd -e with text in one row', '00000000: 04030201  ....\n00000004: 64636261  abcd', '0102030461626364'],
    ['xxd -g4 with text in one row', '00000000: 01020304  ....\n00000004: 61626364  abcd', '0102030461626364'],
  ])('%s gives its bytes', (_, dump, hex) => {
    expect(hexStreams(dump)[0].input).toEqual(fromHex(hex));
  });

  test.each([
    ['od -Ax -tx2', '000000 6261 0063\n000003\n', 'byte order'],
    ['od -Ax -tx2z', '000000 6261 0063    >abc<\n000003\n', 'byte order'],
    ['od -Ax -tx4', '000000 63206261 66652064 20313020 34203332\n000010 00636261\n000013\n', 'byte order'],
    ['xxd -e with no text to go by', '00000000: 04030201 08070605                    ........', 'byte order'],
    ['od -tx1', `0000000${' 61'.repeat(16)}\n*\n0000040\n`, 'octal'],
  ])('%s is refused', (_, dump, cause) => {
    expect(() => hexStreams(dump)).toThrow(cause);
  });

  test('a first group of plain hex is not an offset', () => {
    for (const hex of [
      '000000 04 00 00000000\n000004 08 00',
      '0000 01 02',
      'cafe 01 02',
      'cafe  01 02',
      '0001 0000 0006 01',
    ])
      expect(hexStreams(hex)[0].input).toEqual(fromHex(hex));
  });

  test('a star repeats the row before it', () => {
    const dump = `00000000  ${'61 '.repeat(8)} ${'61 '.repeat(8)} |${'a'.repeat(16)}|\n*\n00000030\n`;
    expect(shown(hexStreams(dump))).toEqual(['a'.repeat(48)]);
  });

  test('Follow Stream gives the segments of one direction', () => {
    const dump =
      'Node 0: 127.0.0.1:50000\nNode 1: 127.0.0.1:9000\n00000000  61 62    ab\n00000002  63 64    cd\n\t00000000  65    e\n';
    expect(shown(hexStreams(dump, { to: 9000 }))).toEqual(['ab¦cd']);
    expect(shown(hexStreams(dump, { from: 9000 }))).toEqual(['e']);
    expect(shown(hexStreams('char peer0_0[] = { /* Packet 4 */\n0x61 };\nchar peer0_1[] = {\n0x62 };'))).toEqual([
      'a¦b',
    ]);
  });

  test("Netty's log gives the reads of each channel", () => {
    const block = (event, hex, port) => `${NETTY(event, port)}|00000000| ${hex}   |.  |\n`;
    const log =
      block('READ: 1B', '61') + block('WRITE: 1B', '78') + block('READ: 1B', '7a', 50313) + block('READ: 2B', '62 63');
    expect(shown(hexStreams(log))).toEqual(['a¦bc', 'z']);
    expect(shown(hexStreams(log, { from: 9000 }))).toEqual(['x']);
    expect(() => hexStreams(block('READ: 17B', '61'))).toThrow('line 1: it announces 17 bytes');
  });
});

const talk = [tcp(9, '', SYN), tcp(10, 'ab'), tcp(500, 'no', ACK, 9000, 50_000), tcp(12, 'c')];
const framed = (segments) => segments.map((each) => ethernet(ipv4(each)));
const behind = (hex, ip) => talk.map((each) => join(fromHex(hex), ip(each)));
/** A VXLAN datagram to port 4789, or with another `protocol`, the same bytes as something else. */
function tunnelled(frame, protocol = 17) {
  const ip = ipv4(join(fromHex('c000 12b5 0000 0000 08000000 00002a00'), frame));
  ip[9] = protocol;
  return ethernet(ip);
}
const CAPTURES = {
  PPPoE: pcap(talk.map((each) => ethernet(ipv4(each), '8864 1100 0001 0000 0021'))),
  VXLAN: pcap(framed(talk).map((each) => tunnelled(each))),
  PKTAP: pcap(behind(`6c000000 01000000 00000000 ${'00'.repeat(96)} 02000000`, ipv4), { link: 258 }),
  Ethernet: pcap(framed(talk)),
  'big-endian nanoseconds': pcap(framed(talk), { little: false, magic: 0xa1b23c4d }),
  'two VLAN tags and IPv6': pcap(talk.map((each) => ethernet(ipv6(each), '88a8 0001 8100 0002 86dd'))),
  'Linux cooked': pcap(behind('0000 0304 0006 0000000000000000 0800', ipv4), { link: 113 }),
  'Linux cooked v2': pcap(behind('86dd 0000 00000001 0304 00 06 0000000000000000', ipv6), { link: 276 }),
  'BSD loopback': pcap(behind('1e000000', ipv6), { link: 0 }),
  'raw IP': pcap(talk.map(ipv4), { link: 101 }),
  'sections and interfaces': join(
    pcapng(
      [1],
      framed(talk.slice(0, 2)).map((each) => [1, each]),
    ),
    pcapng([147, 101], [[147, Buffer.from('other')], ...talk.slice(2).map((each) => [101, ipv4(each)])], false),
  ),
};

describe('tshark -x', () => {
  const rows = (bytes) =>
    bytes
      .toString('hex')
      .match(/.{1,32}/g)
      .map((row, index) => `${(16 * index).toString(16).padStart(4, '0')}  ${row.replace(/../g, '$& ')}\n`)
      .join('');
  const withBlocks = (packet) =>
    `    1   0.000000 127.0.0.1 → 127.0.0.1 TCP\n\nFrame (60 bytes):\n${rows(packet)}Reassembled TCP (3 bytes):\n${rows(Buffer.from('abc'))}`;

  test.each([
    ['Ethernet', framed(talk).map(rows)],
    ['the device "any"', behind('0000 0304 0006 0000000000000000 0800', ipv4).map(rows)],
    ['loopback', behind('02000000', ipv4).map(rows)],
    ['summaries and reassembled blocks', framed(talk).map(withBlocks)],
  ])('%s', (_, packets) => {
    expect(shown(hexStreams(packets.join('\n'), { to: 9000 }))).toEqual(['ab¦c']);
  });

  test('packets need a port, and a port needs packets', () => {
    expect(() => hexStreams(withBlocks(framed(talk)[1]))).toThrow('Give a port');
    expect(() => hexStreams('61 62', { to: 9000 })).toThrow('leave the port out');
  });
});

describe('captures', () => {
  test.each(Object.entries(CAPTURES))('%s', (_, file) => {
    expect(shown(read('a.pcapng', file, { to: 9000 }))).toEqual(['ab¦c']);
    expect(shown(read('a.pcap', file, { from: 9000 }))).toEqual(['no']);
  });

  test.each([
    [
      'disorder and retransmission',
      [tcp(0, '', SYN), tcp(0, '', SYN), tcp(3, 'c'), tcp(1, 'ab'), tcp(1, 'ab')],
      ['ab¦c'],
    ],
    ['an overlap', [tcp(1, 'ab'), tcp(2, 'bcd')], ['ab¦cd']],
    ['disorder with no SYN', [tcp(3, 'c'), tcp(1, 'ab')], ['ab¦c']],
    ['a wrap', [tcp(-2, '', SYN), tcp(1, 'c'), tcp(-1, 'ab')], ['ab¦c']],
    [
      'keep-alives',
      [tcp(1, ''), tcp(0, '?'), tcp(1, 'ab'), tcp(2, '?'), tcp(3, 'c', FIN), tcp(4, '?'), tcp(5, '')],
      ['ab¦c'],
    ],
    ['data in a SYN and in a reset', [tcp(0, 'a', SYN), tcp(2, 'b'), tcp(3, 'why', RESET)], ['a¦b']],
    [
      'ports that are used again',
      [tcp(0, '', SYN), tcp(1, 'a', FIN), tcp(0, '', SYN), tcp(1, 'b'), tcp(7, '', SYN), tcp(8, 'c')],
      ['a', 'b', 'c'],
    ],
  ])('TCP is put in order: %s', (_, segments, streams) => {
    expect(shown(read('a.pcap', pcap(framed(segments))))).toEqual(streams);
  });

  test.each([
    [
      pcap(framed([tcp(1, 'a'), tcp(4, 'd')])),
      {},
      '127.0.0.1:9000: the capture has a gap: 2 bytes are missing at offset 1, before packet 2',
    ],
    [pcap(framed([tcp(0, '', SYN), tcp(2, 'b')])), {}, 'missing at offset 0'],
    [pcap(framed([tcp(1, 'a'), tcp(3, '', FIN)])), {}, 'missing at offset 1'],
    [pcap(framed(talk), { snap: 55 }), { to: 9000 }, 'packet 2 was cut short by the snapshot length'],
    [CAPTURES.Ethernet.subarray(0, -1), {}, 'inside packet 4'],
    [CAPTURES.Ethernet, { to: 80 }, 'no TCP data goes to port 80. It has data from 50000 to 9000, from 9000 to 50000.'],
    [CAPTURES.Ethernet, {}, 'samples[0] (a.pcap): give a port as "to" or "from"'],
    [pcap(framed(talk).map((each) => tunnelled(each, 47))), {}, 'GRE is not read'],
    [pcap(framed(talk), { link: 105 }), {}, 'link type 105 is not read'],
    [
      pcap(framed(Array.from({ length: 18 }, (_, index) => tcp(index * 60_000, 'a'.repeat(60_000))))),
      {},
      'past the limit of 1 MiB',
    ],
  ])('a flawed capture is refused: %#', (file, ports, message) => {
    expect(() => read('a.pcap', file, ports)).toThrow(message);
  });
});

test.each([
  ['capture', Object.values(CAPTURES), (bytes) => tcpStreams(packetsIn(bytes), { to: 9000 })],
  ['dump', Object.values(DUMPS).map((text) => Buffer.from(text)), (bytes) => hexStreams(bytes.toString('latin1'))],
])('a damaged %s is read or refused, and nothing else', (_, files, parse) => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 10, 32, 48, 255))), {
    maxLength: 4,
  });
  const property = fc.property(
    fc.constantFrom(...files),
    edits,
    fc.option(fc.nat(400), { freq: 2 }),
    (file, changes, size) => {
      const bytes = Buffer.from(file);
      for (const [place, byte] of changes) bytes[place % bytes.length] = byte;
      try {
        return parse(bytes.subarray(0, size ?? undefined)).every(
          ({ input, ends }) => (ends?.at(-1) ?? input.length) === input.length,
        );
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
