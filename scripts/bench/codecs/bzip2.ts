import { Readable, type Transform } from 'node:stream';
import { Bzip2Decoder, Bzip2Encoder } from 'framecheck/reference';
import { installed } from '../../../impls/npm/installed.ts';
import { reference } from './bridge.ts';
import { type Codec, tool } from './codec.ts';

const unbzip2 = installed<() => Transform>('unbzip2-stream');
const seekBzip = installed<{ decode(input: Buffer): Buffer }>('seek-bzip');

const encode = { format: 'bzip2', direction: 'encode' } as const;
const decode = { format: 'bzip2', direction: 'decode' } as const;

export default [
  { ...encode, name: 'bzip2 -9', kind: 'native', run: tool('bzip2', '-9c') },
  { ...encode, name: 'Bzip2Encoder', kind: 'reference', run: reference(() => new Bzip2Encoder()) },
  { ...decode, name: 'bzip2 -d', kind: 'native', run: tool('bzip2', '-dc') },
  { ...decode, name: 'Bzip2Decoder', kind: 'reference', run: reference(() => new Bzip2Decoder()) },
  {
    ...decode,
    name: unbzip2.name,
    kind: 'javascript',
    run: (chunks, sink) =>
      new Promise((resolve, reject) => {
        Readable.from(chunks).pipe(unbzip2.api()).on('data', sink).on('end', resolve).on('error', reject);
      }),
  },
  {
    ...decode,
    name: seekBzip.name,
    kind: 'javascript',
    run: (chunks, sink) => sink(seekBzip.api.decode(Buffer.concat([...chunks]))),
  },
] satisfies Codec[];
