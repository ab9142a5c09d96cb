import type { EventEmitter } from 'node:events';
import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

interface Driver extends EventEmitter {
  start(): void;
  parse(chunk: Buffer): void;
}

interface Api {
  http(request: { method: string; url: string; headers: Record<string, string> }): Driver;
}

const headers = {
  host: 'localhost',
  connection: 'Upgrade',
  upgrade: 'websocket',
  'sec-websocket-version': '13',
  'sec-websocket-key': 'AAAAAAAAAAAAAAAAAAAAAA==',
};

export function subjectOf(api: Api, name: string): Subject {
  return defineSubject({
    name,
    // As a client sends them, masked: a text; then a binary message in two fragments, and a close.
    samples: ['81850102030449676f686e', '02820102030400008081010203040288820102030402ea'].map((hex) =>
      Buffer.from(hex, 'hex'),
    ),
    decoder(_, { emit, fail }) {
      const driver = api.http({ method: 'GET', url: '/', headers: { ...headers } });
      for (const type of ['message', 'ping', 'pong', 'close'])
        driver.on(type, (event: object) => emit({ type, ...event }));
      driver.on('error', fail).start();
      return { write: (chunk) => driver.parse(chunk) };
    },
  });
}

const { api, name } = installed<Api>('websocket-driver');
export default subjectOf(api, name);
