// The faults that were found, each shown with the package alone. baseline.json is from --checks segmentation,properties
// --effort 0.05, which does not reach them all.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';

const require = createRequire(import.meta.url);
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

test('jsmodbus gives a response of which 9 of the announced 262 bytes have come', () => {
  const handler = new (require('jsmodbus/dist/tcp-client-response-handler.js').default)();
  handler.handleData(hex('0000 0000 0100 00 01 00'));
  expect(handler.shift().byteCount).toBe(262);
});

describe('serialport-enocean-parser', () => {
  function packetsIn(bytes) {
    const packets = [];
    require('serialport-enocean-parser')({ emit: (_, packet) => packets.push(packet) }, bytes);
    return packets;
  }

  test('takes one byte of data where the header announces none', () => {
    expect(packetsIn(hex('55 0000 00 00 00 00'))).toEqual([]);
    expect(packetsIn(hex('00'))).toMatchObject([{ header: { dataLength: 0 } }]);
  });

  test('cannot give the bytes of a packet with 32,768 bytes of data', () => {
    const [packet] = packetsIn(Buffer.concat([hex('55 8000 00 00 31'), Buffer.alloc(32_769)]));
    expect(() => packet.getRawBuffer()).toThrow('out of range');
  });
});

describe('netstring-stream', () => {
  function framesIn(...chunks) {
    const frames = [];
    const stream = require('netstring-stream').readStream();
    stream.on('data', (frame) => frames.push(String(frame)));
    for (const chunk of chunks) stream.write(chunk);
    return new Promise((resolve) => stream.on('end', () => resolve(frames)).end());
  }

  test.each([
    ['loses a frame that is cut after its length', ['1', ':a,'], []],
    ['gives the first part of a frame that is cut', ['2:a', 'a,'], ['a']],
    ['forgets the first digit of a length that is cut', ['1', '1:aa'], ['a']],
    ['takes any byte for the comma', ['1:aY'], ['a']],
    ['passes over a missing length in silence', [':a'], []],
  ])('%s', async (_, chunks, frames) => {
    expect(await framesIn(...chunks)).toEqual(frames);
  });

  test('runs out of memory on a negative length', () => {
    const script = `require(${JSON.stringify(require.resolve('netstring-stream'))}).read('-4:')`;
    const { stderr } = spawnSync(process.execPath, ['--max-old-space-size=32', '-e', script], { timeout: 20_000 });
    expect(String(stderr)).toContain('heap out of memory');
  });
});
