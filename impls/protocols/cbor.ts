import type { Transform } from 'node:stream';
import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

interface Api {
  Decoder: new () => Transform;
}

export function subjectOf({ Decoder }: Api, name: string): Subject {
  return defineSubject({
    name,
    samples: ['a2626964190102646e616d6563616461', '8401f5f6f93e00430102033863'].map((hex) => Buffer.from(hex, 'hex')),
    decoder: () => new Decoder(),
  });
}

const { api, name } = installed<Api>('cbor');
export default subjectOf(api, name);
