import { Parser } from '@stomp/stompjs';
import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

export function subjectOf(api: { Parser: typeof Parser }, name: string): Subject {
  return defineSubject({
    name,
    samples: ['CONNECTED\nversion:1.2\n\n\0\n', 'MESSAGE\r\ndestination:/queue/a\r\ncontent-length:5\r\n\r\nhello\0'],
    decoder(_, { emit }) {
      const parser = new api.Parser(emit, () => emit({ ping: true }));
      return { write: (chunk) => parser.parseChunk(new Uint8Array(chunk).buffer) };
    },
  });
}

export default subjectOf({ Parser }, installed('@stomp/stompjs').name);
