import type { Writable } from 'node:stream';
import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

interface Api {
  Receiver: new (options: { maxPayload: number }) => Writable;
}

/** As a server sends them: a text, a binary message in two fragments with a ping between them, and a close. */
const WEBSOCKET_SAMPLES: Buffer[] = ['810548656c6c6f', '0202010289026869800103880403e86f6b'].map((hex) =>
  Buffer.from(hex, 'hex'),
);

export function subjectOf({ Receiver }: Api, name: string): Subject {
  return defineSubject({
    name,
    samples: WEBSOCKET_SAMPLES,
    decoder(_, { emit, fail }) {
      const receiver = new Receiver({ maxPayload: 2 ** 24 }).on('error', fail);
      for (const type of ['message', 'ping', 'pong', 'conclude'])
        receiver.on(type, (...values: unknown[]) => emit({ type, values }));
      return { write: (chunk) => void receiver.write(chunk) };
    },
  });
}

const { api, name } = installed<Api>('ws');
export default subjectOf(api, name);
