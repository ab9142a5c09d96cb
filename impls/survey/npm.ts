// Decoders from npm, at the releases in package.json. All but one are loaded only when their subject runs.
import { createRequire } from 'node:module';
import type { Readable } from 'node:stream';
import { defineSubject } from 'framecheck';
import { chosen } from './chosen.ts';
import { JSON_TEXTS, MSGPACK, SLIP } from './samples.ts';

const require = createRequire(import.meta.url);
// It is an ES module, whose branches are counted only if it is imported. With its name in a variable, it needs no types.
const BENCODE = 'bencode';
const { default: bencode } = await import(BENCODE);

/** An archive of one file, a.txt, that holds "hello". */
function archive(): Buffer {
  const bytes = Buffer.alloc(2048);
  const fields = { 0: 'a.txt', 100: '0000644', 108: '0000000', 116: '0000000', 124: '00000000005', 136: '00000000000' };
  for (const [at, text] of Object.entries({ ...fields, 148: '        0', 257: 'ustar\x0000' }))
    bytes.write(text, Number(at));
  bytes.write(
    `${bytes
      .reduce((sum, byte) => sum + byte)
      .toString(8)
      .padStart(6, '0')}\0`,
    148,
  );
  bytes.write('hello', 512);
  return bytes;
}

export default chosen([
  defineSubject({ name: 'ndjson', samples: JSON_TEXTS, decoder: () => require('ndjson').parse() }),
  defineSubject({
    name: 'jsonparse',
    samples: JSON_TEXTS,
    decoder(_, { emit }) {
      const parser = new (require('jsonparse'))();
      parser.onValue = (value: unknown) => parser.stack.length || emit({ value });
      return { write: (chunk) => parser.write(chunk) };
    },
  }),
  defineSubject({
    name: 'serialport-slip',
    samples: SLIP,
    decoder: () => new (require('@serialport/parser-slip-encoder').SlipDecoder)(),
  }),
  defineSubject({
    name: 'csv-parser',
    samples: ['id,name\n1,café\n2,"a, ""b"""\n', 'a,b\r\n1,"two\r\nlines"\r\n'],
    decoder: () => require('csv-parser')(),
  }),
  defineSubject({
    name: 'msgpack-lite',
    samples: MSGPACK,
    decoder(_, { emit }) {
      const decoder = new (require('msgpack-lite').Decoder)();
      decoder.on('data', (value: unknown) => emit({ value }));
      return { write: (chunk) => decoder.decode(chunk) };
    },
  }),
  defineSubject({
    name: 'sax',
    pieces: 'data',
    samples: ['<?xml version="1.0"?>\n<a id="1">café &amp; tea<b/><!-- note --><![CDATA[x<y]]></a>'],
    decoder(_, { emit, fail }) {
      const stream = require('sax').createStream(true).on('error', fail);
      for (const type of ['opentag', 'closetag', 'text', 'cdata', 'comment'])
        stream.on(type, (data: unknown) => emit({ type, data }));
      return { write: (chunk) => stream.write(chunk), end: () => stream.end() };
    },
  }),
  defineSubject({
    name: 'streamparser-json',
    samples: JSON_TEXTS,
    decoder(_, { emit }) {
      const parser = new (require('@streamparser/json').JSONParser)({ separator: '\n', paths: ['$'] });
      parser.onValue = ({ value }: { value: unknown }) => emit({ value });
      return { write: (chunk) => parser.write(chunk), end: () => parser.end() };
    },
  }),
  defineSubject({
    name: 'osc',
    samples: [
      { hex: '2f666f6f00000000 2c69736600000000 000003e8 68690000 3fc00000' },
      { hex: '2362756e646c6500 e000000000000000 00000010 2f610000 2c620000 00000002 01020000' },
    ],
    classify: (error) => (Object(error).name === 'RangeError' ? 'corrupt' : undefined),
    decode: (bytes) => [require('osc/src/osc.js').readPacket(bytes, { metadata: true })],
  }),
  defineSubject({
    name: 'memcache-parser',
    samples: ['STORED\r\nNOT_FOUND\r\n', 'VALUE key 0 5\r\nhello\r\nEND\r\n'],
    decoder(_, { emit }) {
      const exported = require('memcache-parser');
      const parser = new (exported.MemcacheParser ?? exported)();
      parser.processCmd = (tokens: string[]) => {
        if (tokens[0] === 'VALUE' && /^\d{1,9}$/.test(tokens[3])) parser.initiatePending(tokens, Number(tokens[3]));
        else emit({ tokens });
        return true;
      };
      parser.receiveResult = ({ cmdTokens, data }: Record<string, unknown>) => emit({ tokens: cmdTokens, data });
      return { write: (chunk) => parser.onData(chunk) };
    },
  }),
  defineSubject({
    name: 'tar-stream',
    samples: [archive()],
    decoder: () =>
      async function* (chunks) {
        const extract = require('tar-stream').extract();
        require('node:stream')
          .Readable.from(chunks)
          .on('error', (error: Error) => extract.destroy(error))
          .pipe(extract);
        for await (const entry of extract as AsyncIterable<Readable & { header: object }>) {
          const parts = [];
          for await (const part of entry) parts.push(part);
          yield { header: entry.header, body: Buffer.concat(parts) };
        }
      },
  }),
  defineSubject({
    name: 'serialport-packet-length',
    samples: [{ hex: 'aa03010203 aa0168' }, { hex: 'aa00 aa02aa61' }],
    decoder: () => new (require('@serialport/parser-packet-length').PacketLengthParser)(),
  }),
  defineSubject({
    name: 'stream-json',
    samples: JSON_TEXTS,
    decoder: () => require('stream-json').parser({ jsonStreaming: true, streamValues: false }),
  }),
  defineSubject({
    name: 'sip',
    samples: [
      'OPTIONS sip:bob@example.com SIP/2.0\r\nCall-ID: a1\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n',
      'SIP/2.0 200 OK\r\nTo: <sip:bob@example.com>;tag=7\r\nContent-Length: 5\r\n\r\nhello',
    ],
    decoder(_, { emit, fail }) {
      const feed = require('sip').makeStreamParser(emit, () => fail(new Error('too long')));
      return { write: (chunk) => feed(chunk.toString('latin1')) };
    },
  }),
  defineSubject({
    name: 'icy',
    pieces: '.',
    samples: [`abcd\x01StreamTitle='a';efgh\0ij`],
    decoder(_, { emit }) {
      const reader = new (require('icy').Reader)(4);
      return reader.on('metadata', (metadata: Buffer) => emit({ metadata }));
    },
  }),
  defineSubject({
    name: 'bencode',
    samples: ['d2:idi258e4:name3:adae', 'li1ei-2e0:l1:aee'],
    decode: (bytes) => [{ value: bencode.decode(bytes) }],
  }),
]);
