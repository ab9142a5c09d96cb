import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

interface Api {
  decodeMultiStream(chunks: AsyncIterable<Buffer>): AsyncIterable<unknown>;
}

export function subjectOf(api: Api, name: string): Subject {
  return defineSubject({
    name,
    samples: ['82a26964cd0102a46e616d65a3616461', '9401c3c0cb3ff8000000000000c403010203d0fb'].map((hex) =>
      Buffer.from(hex, 'hex'),
    ),
    decoder: () =>
      async function* (chunks) {
        for await (const value of api.decodeMultiStream(chunks)) yield { value };
      },
  });
}

const { api, name } = installed<Api>('@msgpack/msgpack');
export default subjectOf(api, name);
