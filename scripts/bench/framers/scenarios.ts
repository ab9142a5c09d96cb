import type { Transform } from 'node:stream';
import { ByteLengthParser } from '@serialport/parser-byte-length';
import { DelimiterParser } from '@serialport/parser-delimiter';
import {
  type ByteToMessageDecoder,
  DelimiterBasedFrameDecoder,
  FixedLengthFrameDecoder,
  LengthFieldBasedFrameDecoder,
  LineBasedFrameDecoder,
  ProtobufVarint32FrameDecoder,
} from 'framecheck/reference';
import split2 from 'split2';
import { installed } from '../../../impls/npm/installed.ts';

/** Node streams that do the same work: one format, the same options and the same type of frame. */
export interface Scenario {
  row: string;
  format: string;
  options?: Record<string, unknown>;
  workloads: string;
  framer(): ByteToMessageDecoder;
  /** Frames are strings, which only the streams give. */
  encoding?: 'utf8';
  packages: Record<string, () => Transform>;
  /** The limit: where the frame at `start` ends, with the whole input at hand. */
  hop(input: Buffer, start: number): number;
}

const { LineStream } = installed<{ LineStream: new () => Transform }>('byline').api;
const DelimiterStream = installed<new (options: { delimiter: string }) => Transform>('delimiter-stream').api;
const frameStream = installed<{ decode(): Transform }>('frame-stream').api;
const prefixed = installed<{ decode(): Transform }>('length-prefixed-stream').api;

const afterLf = (input: Buffer, start: number): number => input.indexOf(10, start) + 1;

function afterVarint(input: Buffer, start: number): number {
  let length = 0;
  for (let at = start; ; at++) {
    length |= (input[at] & 0x7f) << (7 * (at - start));
    if (input[at] < 0x80) return at + 1 + length;
  }
}

const serialport = (): Transform => new DelimiterParser({ delimiter: '\r\n' });
const DELIMITER: Omit<Scenario, 'workloads'> = {
  row: 'delimiter',
  format: 'delimiter',
  options: { delimiters: ['\r\n'] },
  framer: () => new DelimiterBasedFrameDecoder({ delimiters: ['\r\n'] }),
  packages: {
    '@serialport/parser-delimiter': serialport,
    'delimiter-stream': () => new DelimiterStream({ delimiter: '\r\n' }),
  },
  hop: afterLf,
};

export const SCENARIOS: readonly Scenario[] = [
  {
    row: 'line, strings',
    format: 'line',
    workloads: 'decode',
    framer: () => new LineBasedFrameDecoder(),
    encoding: 'utf8',
    packages: { split2: () => split2() },
    hop: afterLf,
  },
  {
    row: 'line',
    format: 'line',
    workloads: 'decode',
    framer: () => new LineBasedFrameDecoder(),
    packages: { byline: () => new LineStream() },
    hop: afterLf,
  },
  { ...DELIMITER, workloads: 'decode-small,decode-mixed,large-1460,large-64k' },
  // delimiter-stream takes half a minute for one pass of this.
  { ...DELIMITER, workloads: 'large-1', packages: { '@serialport/parser-delimiter': serialport } },
  ...Object.entries({ small: 40, mixed: 512, large: 49_152 }).map(
    ([size, frameLength]): Scenario => ({
      row: 'fixed-length',
      format: 'fixed-length',
      options: { frameLength },
      workloads: `decode-${size}`,
      framer: () => new FixedLengthFrameDecoder({ frameLength }),
      packages: { '@serialport/parser-byte-length': () => new ByteLengthParser({ length: frameLength }) },
      hop: (_input, start) => start + frameLength,
    }),
  ),
  {
    row: 'length-field',
    format: 'length-field',
    workloads: 'decode',
    framer: () => new LengthFieldBasedFrameDecoder(),
    packages: { 'frame-stream': () => frameStream.decode() },
    hop: (input, start) => start + 4 + input.readUInt32BE(start),
  },
  {
    row: 'varint',
    format: 'varint',
    workloads: 'decode',
    framer: () => new ProtobufVarint32FrameDecoder(),
    packages: { 'length-prefixed-stream': () => prefixed.decode() },
    hop: afterVarint,
  },
];
