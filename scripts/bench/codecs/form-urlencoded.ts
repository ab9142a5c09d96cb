import { createRequire } from 'node:module';
import querystring from 'node:querystring';
import { FormUrlencodedDecoder, FormUrlencodedEncoder } from 'framecheck/reference';
import { reference } from './bridge.ts';
import type { Codec } from './codec.ts';

const fastDecode: (text: string) => string = createRequire(import.meta.url)('fast-decode-uri-component');

/** The others take whole strings. The corpus is ASCII, so only a cut escape has to wait for the next chunk. */
function textual(convert: (text: string) => string): Codec['run'] {
  return (chunks, sink) => {
    let rest = '';
    for (const chunk of chunks) {
      const text = rest + chunk.toString('latin1');
      const open = text.indexOf('%', text.length - 2);
      rest = open < 0 ? '' : text.slice(open);
      sink(Buffer.from(convert(open < 0 ? text : text.slice(0, open)), 'latin1'));
    }
    sink(Buffer.from(convert(rest), 'latin1'));
  };
}

const rows: [Codec['direction'], string, Codec['kind'], Codec['run']][] = [
  ['encode', 'FormUrlencodedEncoder', 'reference', reference(() => new FormUrlencodedEncoder())],
  ['encode', 'querystring.escape', 'javascript', textual(querystring.escape)],
  ['encode', 'encodeURIComponent', 'native', textual(encodeURIComponent)],
  ['decode', 'FormUrlencodedDecoder', 'reference', reference(() => new FormUrlencodedDecoder())],
  ['decode', 'fast-decode-uri-component', 'javascript', textual((text) => fastDecode(text.replaceAll('+', ' ')))],
  ['decode', 'decodeURIComponent', 'native', textual((text) => decodeURIComponent(text.replaceAll('+', ' ')))],
];

export default rows.map(
  ([direction, name, kind, run]): Codec => ({ format: 'form-urlencoded', direction, name, kind, run }),
);
