import { Decoder, RESP_TYPES } from '@redis/client/dist/lib/RESP/decoder.js';
import encoder from '@redis/client/dist/lib/RESP/encoder.js';
import { defineSubject } from 'framecheck';
import { manifestOf } from './manifest.ts';

const MAPPING = { [RESP_TYPES.BLOB_STRING]: Buffer, [RESP_TYPES.MAP]: Array };

function tagged(reply: unknown): unknown[] {
  if (reply === null) return ['null'];
  if (Array.isArray(reply)) return ['list', ...reply.map(tagged)];
  if (reply instanceof Error) return ['error', reply.message];
  if (typeof reply === 'boolean') return ['boolean', reply];
  return [typeof reply === 'number' || typeof reply === 'bigint' ? 'number' : 'string', reply];
}

export default defineSubject({
  ...manifestOf('@redis/client'),
  format: 'resp',
  description: 'Its internal decoder and encoder, with bulk strings mapped to Buffer and maps to Array.',
  varies: ['version'],
  decoder(_options, { emit, fail }) {
    const decoder = new Decoder({
      onReply: (reply) => emit(tagged(reply)),
      onErrorReply: (reply) => emit(tagged(reply)),
      onPush: (items) => emit(['push', ...items.map(tagged)]),
      getTypeMapping: () => MAPPING,
    });
    return {
      write(chunk) {
        try {
          decoder.write(chunk);
        } catch (cause) {
          // The client takes whatever the decoder throws as a protocol error.
          fail(new Error(String(cause)));
        }
      },
    };
  },
  encode: (message) => Buffer.concat(encoder.default([Buffer.from(message)]).map((part) => Buffer.from(part))),
});
