import { Buffer } from 'node:buffer';
import type { ByteBuf } from './byte-buf.ts';

/** A range of a buffer for a loop to read directly. It is a copy only where the buffer is in several parts. */
export function plainBytes(buffer: ByteBuf, index: number, length: number): Buffer {
  const bytes = buffer.toUint8Array(index, length);
  return bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, length);
}
