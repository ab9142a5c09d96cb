import { createRequire } from 'node:module';
import { HttpChunkedDecoder, HttpChunkedEncoder } from 'framecheck/reference';
import { reference } from './bridge.ts';
import type { Codec } from './codec.ts';

interface JsParser {
  onBody(chunk: Buffer, start: number, length: number): void;
  execute(chunk: Buffer): number | Error;
}

const require = createRequire(import.meta.url);
const { HTTPParser }: { HTTPParser: new (type: 'REQUEST') => JsParser } = require('http-parser-js');
const BareParser: new () => { push(chunk: Buffer): Iterable<{ data?: Buffer }> } = require('bare-http-parser');

const HEAD = Buffer.from('POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n');
const format = 'http-chunked';

export default [
  { format, direction: 'encode', name: 'reference', kind: 'reference', run: reference(() => new HttpChunkedEncoder()) },
  { format, direction: 'decode', name: 'reference', kind: 'reference', run: reference(() => new HttpChunkedDecoder()) },
  {
    format,
    direction: 'decode',
    name: 'http-parser-js',
    kind: 'javascript',
    run(chunks, sink) {
      const parser = new HTTPParser('REQUEST');
      parser.onBody = (chunk, start, length) => sink(chunk.subarray(start, start + length));
      parser.execute(HEAD);
      for (const chunk of chunks) parser.execute(chunk);
    },
  },
  {
    format,
    direction: 'decode',
    name: 'bare-http-parser',
    kind: 'javascript',
    run(chunks, sink) {
      const parser = new BareParser();
      Array.from(parser.push(HEAD));
      for (const chunk of chunks) for (const { data } of parser.push(chunk)) if (data) sink(data);
    },
  },
] satisfies Codec[];
