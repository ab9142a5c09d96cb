import type { Transform } from 'node:stream';
import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

interface Api {
  createStream(): Transform;
}

export function subjectOf(api: Api, name: string): Subject {
  return defineSubject({
    name,
    samples: [
      'PING :server\r\n:nick!user@host PRIVMSG #room :hello there\r\n',
      '@id=42;bot :server 001 nick :Welcome\r\n',
    ],
    decoder: () => api.createStream(),
  });
}

const { api, name } = installed<Api>('irc-message');
export default subjectOf(api, name);
