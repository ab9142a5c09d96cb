import { createRequire } from 'node:module';
import type { Transform } from 'node:stream';
import { finished } from 'node:stream/promises';
import { Base64Decoder, Base64Encoder } from 'framecheck/reference';
import { reference } from './bridge.ts';
import { type Codec, tool } from './codec.ts';

const require = createRequire(import.meta.url);
const streams: Record<'Base64Encode' | 'Base64Decode', new () => Transform> = require('base64-stream');
const js: { fromByteArray(bytes: Uint8Array): string; toByteArray(text: string): Uint8Array } = require('base64-js');

function piped(make: () => Transform): Codec['run'] {
  return async (chunks, sink) => {
    const stream = make().on('data', (data: Buffer | string) =>
      sink(typeof data === 'string' ? Buffer.from(data) : data),
    );
    for (const chunk of chunks) await new Promise((resolve) => stream.write(chunk, resolve));
    await finished(stream.end());
  };
}

/** Streams through a one-shot function that needs its input in multiples of `unit` bytes. */
function aligned(unit: number, convert: (bytes: Buffer) => Uint8Array): Codec['run'] {
  return (chunks, sink) => {
    let rest: Buffer = Buffer.alloc(0);
    for (const chunk of chunks) {
      const bytes = rest.length ? Buffer.concat([rest, chunk]) : chunk;
      const whole = bytes.length - (bytes.length % unit);
      sink(convert(bytes.subarray(0, whole)));
      rest = Buffer.from(bytes.subarray(whole));
    }
    sink(convert(rest));
  };
}

const rows: [Codec['direction'], string, Codec['kind'], Codec['run']][] = [
  ['encode', 'Base64Encoder', 'reference', reference(() => new Base64Encoder())],
  ['encode', 'base64-stream', 'javascript', piped(() => new streams.Base64Encode())],
  ['encode', 'base64-js', 'javascript', aligned(3, (bytes) => Buffer.from(js.fromByteArray(bytes), 'latin1'))],
  ['encode', 'base64', 'native', tool('base64', '-w0')],
  ['decode', 'Base64Decoder', 'reference', reference(() => new Base64Decoder())],
  ['decode', 'base64-stream', 'javascript', piped(() => new streams.Base64Decode())],
  ['decode', 'base64-js', 'javascript', aligned(4, (bytes) => js.toByteArray(bytes.toString('latin1')))],
  ['decode', 'base64 -d', 'native', tool('base64', '-d')],
];

export default rows.map(([direction, name, kind, run]): Codec => ({ format: 'base64', direction, name, kind, run }));
