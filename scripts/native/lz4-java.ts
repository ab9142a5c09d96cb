// The lz4 tool accepts our encoder's blocks, once they are wrapped in a standard frame. xxhash-wasm checks their checksums.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { Lz4FrameEncoder } from 'framecheck/reference';
import xxhash from 'xxhash-wasm';
import { reference } from '../bench/codecs/bridge.ts';

const { h32Raw } = await xxhash();
const noise = (length: number): Buffer => createHash('shake256', { outputLength: length }).update('lz4').digest();
const words = Buffer.from(Array.from(noise(60_000), (byte) => (byte * byte).toString(36)).join(' '));

const INPUTS = {
  empty: Buffer.alloc(0),
  'one byte': Buffer.from('a'),
  repetitive: Buffer.alloc(70_000, 'abc'),
  random: noise(70_000),
  'several blocks': Buffer.concat([words, noise(70_000), words, Buffer.alloc(2 ** 20)]),
};

/** A standard frame of independent blocks. The smallest size code is used, so that the tool's buffer is a tight fit. */
function standardFrame(stream: Buffer, content: Buffer, blockSize: number): Buffer {
  const code = Math.min(7, Math.max(4, Math.ceil(Math.log2(blockSize) / 2) - 4));
  const descriptor = Buffer.of(0x60, code << 4);
  const parts: Buffer[] = [Buffer.from('04224d18', 'hex'), descriptor, Buffer.of(h32Raw(descriptor, 0) >>> 8)];
  for (let at = 0, from = 0; at < stream.length; ) {
    assert.equal(stream.toString('latin1', at, at + 8), 'LZ4Block');
    const [length, original, checksum] = [9, 13, 17].map((field) => stream.readInt32LE(at + field));
    const part = content.subarray(from, from + blockSize);
    assert.equal(original, part.length);
    assert.equal(checksum, original && h32Raw(part, 0x9747b28c) & 0x0fffffff);
    const size = Buffer.alloc(4);
    size.writeInt32LE(length && stream[at + 8] >> 4 === 1 ? length | (1 << 31) : length);
    parts.push(size, stream.subarray(at + 21, at + 21 + length));
    at += 21 + length;
    from += original;
  }
  return Buffer.concat(parts);
}

for (const blockSize of [64, 1000, 2 ** 16, 2 ** 18, 2 ** 20, 2 ** 22, 2 ** 25]) {
  for (const [name, content] of Object.entries(INPUTS)) {
    const output: Buffer[] = [];
    await reference(() => new Lz4FrameEncoder({ blockSize }))([content], (bytes) => output.push(Buffer.from(bytes)));
    const input = standardFrame(Buffer.concat(output), content, blockSize);
    const back = execFileSync('lz4', ['-d', '-c'], { input, maxBuffer: 2 ** 24 });
    assert.ok(back.equals(content), `lz4 -d gave other bytes for "${name}" in blocks of ${blockSize}`);
  }
}
console.log('lz4-java: lz4 -d accepts every block');
