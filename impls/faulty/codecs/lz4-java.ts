import { defineSubject, type Subject } from 'framecheck';
import { checksumOf, streamOf } from '../../npm/lz4-java-container.ts';

type Bug = 'moves-overlapping-match' | 'signed-offset' | 'trusts-original-length' | 'skips-stored-checksum';

function expand(body: Buffer, size: number, bug?: Bug): Buffer {
  const content = Buffer.alloc(size);
  let [at, made] = [0, 0];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let byte = nibble === 15 ? 255 : 0; byte === 255; length += byte) byte = body.readUInt8(at++);
    return length;
  };
  for (;;) {
    const token = body.readUInt8(at++);
    const literals = lengthFrom(token >> 4);
    if (at + literals > body.length || made + literals > size) throw new Error('too many literals');
    made += body.copy(content, made, at, at + literals);
    at += literals;
    if (at === body.length) break;
    const offset = bug === 'signed-offset' ? body.readInt16LE(at) : body.readUInt16LE(at);
    at += 2;
    const end = made + 4 + lengthFrom(token & 15);
    if (offset < 1 || offset > made || end > size) throw new Error('bad match');
    if (bug === 'moves-overlapping-match') content.copyWithin(made, made - offset, end - offset);
    else for (; made < end; made++) content[made] = content[made - offset];
    made = end;
  }
  if (made < size && bug !== 'trusts-original-length') throw new Error('too little content');
  return content;
}

/** A plain one-shot decoder, which is right unless it is given a bug. */
export function decoderWith(bug?: Bug, validates = false): (input: Buffer) => Buffer {
  return (input) => {
    const parts: Buffer[] = [];
    for (let rest = input; ; ) {
      if (rest.length < 21 || rest.toString('latin1', 0, 8) !== 'LZ4Block') throw new Error('bad header');
      const [length, size, checksum] = [9, 13, 17].map((field) => rest.readUInt32LE(field));
      if (length === 0 && size === 0) return Buffer.concat(parts);
      const stored = rest[8] >> 4 === 1;
      const body = rest.subarray(21, 21 + length);
      if (body.length < length || size === 0 || size > 1024 << (rest[8] & 15)) throw new Error('bad length');
      if (stored ? length !== size : rest[8] >> 4 !== 2) throw new Error('bad method');
      const content = stored ? body : expand(body, size, bug);
      const checks = validates && !(stored && bug === 'skips-stored-checksum');
      if (checks && checksumOf(content) !== checksum) throw new Error('bad checksum');
      parts.push(content);
      rest = rest.subarray(21 + length);
    }
  };
}

function faulty(bug: Bug, validates = false): Pick<Subject, 'name'> {
  const traits = { checksums: validates ? 'validate' : 'skip' } as const;
  return defineSubject({
    name: `faulty/lz4-java-${bug}`,
    format: 'lz4-java',
    traits,
    decode: decoderWith(bug, validates),
  });
}

export default [
  faulty('moves-overlapping-match'),
  faulty('signed-offset'),
  faulty('trusts-original-length'),
  faulty('skips-stored-checksum', true),
  defineSubject({
    name: 'faulty/lz4-java-omits-end-block',
    format: 'lz4-java',
    encode: (content) => streamOf(content, () => 0).subarray(0, -21),
  }),
];
