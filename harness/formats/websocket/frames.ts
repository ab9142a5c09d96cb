// One frame of RFC 6455 §5.2, read and written.
import { join } from '../../core/bytes.ts';
import type { Span } from '../../core/format.ts';

export const CONTINUATION = 0;
export const TEXT = 1;
export const BINARY = 2;
export const CLOSE = 8;
export const PING = 9;
export const PONG = 10;
export const FIN = 0x80;
export const LONGEST_CONTROL = 125;

export interface WireFrame extends Span {
  fin: boolean;
  reserved: number;
  opcode: number;
  /** Unknown until the second byte has come. */
  masked?: boolean;
  /** As much of the length as has come. */
  announced: number;
  /** Its length is written in more bytes than it needs. */
  padded: boolean;
  /** What has come of it, unmasked. */
  payload: Buffer;
}

const extraLengthBytes = (length: number): number => (length < 126 ? 0 : length < 65_536 ? 2 : 8);

function xor(payload: Buffer, key: Buffer | undefined): Buffer {
  return key ? Buffer.from(payload.map((byte, index) => byte ^ key[index % 4])) : payload;
}

function frameAt(input: Buffer, start: number): WireFrame {
  const [first, second = 0] = input.subarray(start, start + 2);
  const masked = start + 1 < input.length ? second >= 0x80 : undefined;
  const short = second & 0x7f;
  const width = short < 126 ? 0 : short === 126 ? 2 : 8;
  const keyStart = start + 2 + width;
  const digits = input.subarray(start + 2, keyStart);
  const announced = width ? digits.reduce((sum, byte, index) => sum + byte * 256 ** (width - 1 - index), 0) : short;
  const bodyStart = keyStart + (masked ? 4 : 0);
  const end = Math.min(bodyStart + announced, input.length);
  return {
    start,
    bodyStart: Math.min(bodyStart, end),
    bodyEnd: end,
    end,
    unfinished: bodyStart + announced > input.length,
    announced,
    fin: first >= FIN,
    reserved: first & 0x70,
    opcode: first & 0x0f,
    masked,
    padded: width > extraLengthBytes(announced),
    payload: xor(input.subarray(bodyStart, end), masked ? input.subarray(keyStart, bodyStart) : undefined),
  };
}

export function framesIn(input: Buffer): WireFrame[] {
  const frames: WireFrame[] = [];
  for (let start = 0; start < input.length; start = frames[frames.length - 1].end) frames.push(frameAt(input, start));
  return frames;
}

/** `first` is the frame's first byte. It is masked if there is a `key`. */
export function headerOf(first: number, length: number, key?: Buffer, width = extraLengthBytes(length)): Buffer {
  const digits = Buffer.alloc(8);
  digits.writeBigUInt64BE(BigInt(length));
  const short = width === 0 ? length : width === 2 ? 126 : 127;
  return join(Buffer.of(first, short | (key ? 0x80 : 0)), digits.subarray(8 - width), key ?? '');
}

export function frameOf(first: number, payload: Buffer, key?: Buffer, width?: number): Buffer {
  return join(headerOf(first, payload.length, key, width), xor(payload, key));
}

/** The key of the examples in §5.7, if frames are masked. */
export const keyFor = (masked: boolean): Buffer | undefined => (masked ? Buffer.of(0x37, 0xfa, 0x21, 0x3d) : undefined);

export const closeBody = (code: number, reason: Buffer | string = ''): Buffer =>
  join(Buffer.of(code >> 8, code & 0xff), reason);

/** A message as subjects give and take it: its opcode in one byte, then its payload. */
export const messageOf = (opcode: number, payload: Buffer): Buffer => join(Buffer.of(opcode), payload);
