import type { EventEmitter } from 'node:events';
import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

interface Api {
  parser(): EventEmitter & { parse(chunk: Buffer): number };
}

export function subjectOf(api: Api, name: string): Subject {
  return defineSubject({
    name,
    samples: [
      // CONNECT with a name and a password, and SUBSCRIBE.
      Buffer.from('101700044d51545404c2003c0003636c690002616c00027077820800010003612f6201', 'hex'),
      // PUBLISH at levels 0 and 1, PUBACK and PINGREQ.
      Buffer.from('300a0003612f6268656c6c6f32090003612f620007686940020007c000', 'hex'),
      // CONNACK and SUBACK.
      Buffer.from('200200009003000101', 'hex'),
    ],
    decoder(_, { emit, fail }) {
      const parser = api.parser().on('packet', emit).on('error', fail);
      return { write: (chunk) => void parser.parse(chunk) };
    },
  });
}

const { api, name } = installed<Api>('mqtt-packet');
export default subjectOf(api, name);
