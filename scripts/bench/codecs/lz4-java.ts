import { createRequire } from 'node:module';
import { Lz4FrameDecoder, Lz4FrameEncoder } from 'framecheck/reference';
import { type BlockCompressor, blockOf, checksumOf } from '../../../impls/npm/lz4-java-container.ts';
import { reference } from './bridge.ts';
import { type Codec, tool } from './codec.ts';

const require = createRequire(import.meta.url);
const lz4js = require('lz4js');
const lz4ts = require('@rinsuki/lz4-ts');
const table = new Uint32Array(65_536);
const format = 'lz4-java';

/** The packages know only raw blocks. Each gets the same headers, and the xxHash32 of lz4js, in both directions. */
function blockCodec(name: string, compress: BlockCompressor, expand: (body: Buffer, target: Buffer) => void): Codec[] {
  const encode: Codec['run'] = (chunks, sink) => {
    for (const chunk of chunks) sink(blockOf(chunk, compress));
    sink(blockOf(Buffer.alloc(0), compress));
  };
  const decode: Codec['run'] = (chunks, sink) => {
    let held = Buffer.alloc(0);
    for (const chunk of chunks) {
      held = Buffer.concat([held, chunk]);
      while (held.length >= 21 && held.length >= 21 + held.readInt32LE(9)) {
        const body = held.subarray(21, 21 + held.readInt32LE(9));
        const content = held[8] >> 4 === 1 ? body : Buffer.allocUnsafe(held.readInt32LE(13));
        if (content !== body) expand(body, content);
        if (content.length && checksumOf(content) !== held.readInt32LE(17)) throw new Error('wrong checksum');
        sink(content);
        held = held.subarray(21 + body.length);
      }
    }
  };
  return [
    { format, direction: 'encode', name, kind: 'javascript', run: encode },
    { format, direction: 'decode', name, kind: 'javascript', run: decode },
  ];
}

/** The tool's time alone is counted. Its blocks move to our headers afterwards, with checksums from the content. */
const lz4Encode: Codec['run'] = async (chunks, sink) => {
  const contents = Array.from(chunks, (chunk) => Buffer.from(chunk));
  const parts: Uint8Array[] = [];
  await tool('lz4', '-1', '-q', '-B4', '-BI', '-c')(contents, (bytes) => parts.push(bytes));
  const frame = Buffer.concat(parts);
  let at = 7;
  for (const content of [...contents, Buffer.alloc(0)]) {
    const word = frame.readInt32LE(at);
    const body = frame.subarray(at + 4, at + 4 + (word & 0x7fffffff));
    sink(blockOf(content, (_, target) => (word < 0 ? 0 : body.copy(target))));
    at += 4 + body.length;
  }
};

/** The other way round. The tool cannot check lz4-java's checksums, so it does less work than the others. */
const lz4Decode: Codec['run'] = (chunks, sink) => {
  const stream = Buffer.concat(Array.from(chunks, (chunk) => Buffer.from(chunk)));
  // Blocks of 256 KiB are announced: in a buffer that fits exactly, the tool refuses the late matches of lz4js.
  const parts = [Buffer.from('04224d186050fb', 'hex')];
  for (let at = 0; at < stream.length; at += 21 + stream.readInt32LE(at + 9)) {
    const length = stream.readInt32LE(at + 9);
    const size = Buffer.alloc(4);
    size.writeInt32LE(length && stream[at + 8] >> 4 === 1 ? length | (1 << 31) : length);
    parts.push(size, stream.subarray(at + 21, at + 21 + length));
  }
  return tool('lz4', '-d', '-c')(parts, sink);
};

const codecs: Codec[] = [
  { format, direction: 'encode', name: 'reference', kind: 'reference', run: reference(() => new Lz4FrameEncoder()) },
  {
    format,
    direction: 'decode',
    name: 'reference',
    kind: 'reference',
    run: reference(() => new Lz4FrameDecoder({ validateChecksums: true })),
  },
  ...blockCodec(
    'lz4js',
    (source, target) => lz4js.compressBlock(source, target, 0, source.length, table.fill(0)),
    (body, target) => lz4js.decompressBlock(body, target, 0, body.length, 0),
  ),
  ...blockCodec('@rinsuki/lz4-ts', (source, target) => lz4ts.compressBlock(source, target, 0), lz4ts.uncompressBlock),
  { format, direction: 'encode', name: 'lz4 -1', kind: 'native', run: lz4Encode },
  { format, direction: 'decode', name: 'lz4 -d (no checksums)', kind: 'native', run: lz4Decode },
];

export default codecs;
