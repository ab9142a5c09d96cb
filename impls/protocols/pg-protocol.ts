import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

interface Api {
  Parser: new () => { parse(chunk: Buffer, onMessage: (message: unknown) => void): void };
}

export function subjectOf({ Parser }: Api, name: string): Subject {
  return defineSubject({
    name,
    samples: [
      // AuthenticationOk, ParameterStatus, BackendKeyData and ReadyForQuery.
      Buffer.from('520000000800000000530000000b545a00555443004b0000000c00000007000000095a0000000549', 'hex'),
      // RowDescription, DataRow and CommandComplete.
      Buffer.from(
        '540000001b0001696400000040010001000000170004ffffffff0000440000000c0001000000023432430000000d53454c454354203100',
        'hex',
      ),
    ],
    decoder(_, { emit }) {
      const parser = new Parser();
      return { write: (chunk) => parser.parse(chunk, emit) };
    },
  });
}

const { name } = installed('pg-protocol');
export default subjectOf((await import('pg-protocol/dist/parser.js')) as Api, name);
