import { createRequire } from 'node:module';
import { LzmaFrameDecoder, LzmaFrameEncoder } from 'framecheck/reference';
import * as lzma1 from 'lzma1';
import { reference } from './bridge.ts';
import { type Codec, tool } from './codec.ts';

const lzma: { compress(bytes: Buffer, mode: number): number[]; decompress(bytes: Buffer): number[] | string } =
  createRequire(import.meta.url)('lzma');

const whole =
  (code: (bytes: Buffer) => Uint8Array): Codec['run'] =>
  (chunks, sink) =>
    sink(code(Buffer.concat([...chunks])));

/** The corpus is one message, since xz reads only one stream. */
const encodeWhole: Codec['run'] = (chunks, sink) =>
  reference(() => new LzmaFrameEncoder())([Buffer.concat([...chunks])], sink);

// Mode 1 is the packages' fastest, and has the reference's dictionary of 64 KiB.
const codecs: [Codec['direction'], string, Codec['kind'], Codec['run']][] = [
  ['encode', 'LzmaFrameEncoder', 'reference', encodeWhole],
  ['encode', 'lzma, mode 1', 'javascript', whole((bytes) => Buffer.from(lzma.compress(bytes, 1)))],
  ['encode', 'lzma1, mode 1', 'javascript', whole((bytes) => lzma1.compress(bytes, 1))],
  ['encode', 'xz, 64 KiB dictionary', 'native', tool('xz', '--format=lzma', '--lzma1=dict=64KiB')],
  ['decode', 'LzmaFrameDecoder', 'reference', reference(() => new LzmaFrameDecoder())],
  ['decode', 'lzma', 'javascript', whole((bytes) => Buffer.from(lzma.decompress(bytes)))],
  ['decode', 'lzma1', 'javascript', whole((bytes) => lzma1.decompress(bytes))],
  ['decode', 'xz', 'native', tool('xz', '-d', '--format=lzma')],
];

export default codecs.map(([direction, name, kind, run]): Codec => ({ format: 'lzma', direction, name, kind, run }));
