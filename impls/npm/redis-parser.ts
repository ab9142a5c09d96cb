import { defineSubject } from 'framecheck';
import { installed } from './installed.ts';

const { api: Parser, ...release } =
  installed<new (options: object) => { execute(chunk: Buffer): void }>('redis-parser');

function tagged(reply: unknown): unknown[] {
  if (reply === null) return ['null'];
  if (Array.isArray(reply)) return ['list', ...reply.map(tagged)];
  if (reply instanceof Error) return ['error', reply.message];
  return [typeof reply === 'number' ? 'number' : 'string', reply];
}

export default defineSubject({
  ...release,
  format: 'resp',
  description: 'With returnBuffers.',
  decoder(_options, { emit, fail }) {
    const give = (reply: unknown): void => emit(tagged(reply));
    const parser = new Parser({ returnBuffers: true, returnReply: give, returnError: give, returnFatalError: fail });
    return { write: (chunk) => parser.execute(chunk) };
  },
});
