import type { Transform } from 'node:stream';
import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

interface Api {
  decodeStream(encoding: string): Transform;
}

export function subjectOf(api: Api, name: string): Subject {
  return defineSubject({
    name,
    output: 'stream',
    // "こんにちは, world" and "日本語" in Shift JIS.
    samples: ['82b182f182c982bf82cd2c20776f726c64', '93fa967b8cea'].map((hex) => Buffer.from(hex, 'hex')),
    decoder: () => api.decodeStream('shift_jis'),
  });
}

const { api, name } = installed<Api>('iconv-lite');
export default subjectOf(api, name);
