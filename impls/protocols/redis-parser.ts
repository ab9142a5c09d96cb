import { defineSubject, type Subject } from 'framecheck';
import { installed } from '../npm/installed.ts';

type Api = new (handlers: Record<string, (value: unknown) => void>) => { execute(chunk: Buffer): void };

export function subjectOf(Parser: Api, name: string): Subject {
  return defineSubject({
    name,
    samples: ['+OK\r\n:1000\r\n-ERR unknown command\r\n', '$5\r\nhello\r\n$-1\r\n', '*2\r\n$3\r\nfoo\r\n*1\r\n:-7\r\n'],
    decoder(_, { emit, fail }) {
      const parser = new Parser({ returnReply: (reply) => emit({ reply }), returnError: emit, returnFatalError: fail });
      return { write: (chunk) => parser.execute(chunk) };
    },
  });
}

const { api, name } = installed<Api>('redis-parser');
export default subjectOf(api, name);
