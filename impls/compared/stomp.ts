// Four STOMP parsers, each reading version 1.2 if it can be told to. Heart-beats and the content-length header are left out.
import type { Readable, Transform } from 'node:stream';
import { FrameImpl, Parser } from '@stomp/stompjs';
import type { PythonSubject, Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';
import { inPython } from './python.ts';

interface Stompit {
  IncomingFrameStream: new () => Transform & { setVersion(version: string): void };
}

function stompFrame(command: string, all: Record<string, unknown>, body: Uint8Array): object {
  return { command, headers: new Map(Object.entries(all).filter(([name]) => name !== 'content-length')), body };
}

const stompit = installed<Stompit>('stompit');

const subjects: (Subject | PythonSubject)[] = [
  {
    name: installed('@stomp/stompjs').name,
    samples: ['RECEIPT\nid:7\n\n\0\n', 'MESSAGE\nto:a\\cb\ncontent-length:2\n\nhi\0', 'ERROR\r\nm:é\r\n\r\nno\0'],
    decoder(_, { emit }) {
      const parser = new Parser(
        (raw) => {
          const { command, headers, binaryBody } = FrameImpl.fromRawFrame(raw, true);
          emit(stompFrame(command, headers, binaryBody));
        },
        () => {},
      );
      return { write: (chunk) => parser.parseChunk(new Uint8Array(chunk).buffer) };
    },
  },
  {
    name: stompit.name,
    decoder(_, { emit, fail }) {
      const stream = new stompit.api.IncomingFrameStream();
      stream.setVersion('1.2');
      stream.on('error', fail).on('data', (frame: Readable & { command: string; headers: Record<string, unknown> }) => {
        const pieces: Buffer[] = [];
        frame.on('data', (piece: Buffer) => pieces.push(piece));
        frame.on('end', () => emit(stompFrame(frame.command, frame.headers, Buffer.concat(pieces))));
      });
      // The other three are never told that the input has ended, so neither is this one.
      return { write: (chunk) => new Promise((resolve) => stream.write(chunk, () => setImmediate(resolve))) };
    },
  },
  inPython('stompest', 'stompest'),
  inPython('aiostomp', 'aiostomp'),
];

export default subjects;
