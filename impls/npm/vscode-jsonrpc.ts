import { PassThrough, Writable } from 'node:stream';
import { defineSubject } from 'framecheck';
import { StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';
import { manifestOf } from './manifest.ts';

export default defineSubject({
  ...manifestOf('vscode-jsonrpc'),
  format: 'content-length',
  description: 'With a content type of our own, which passes the bytes on.',
  decoder(_options, { emit, fail }) {
    const input = new PassThrough();
    const reader = new StreamMessageReader(input, {
      contentTypeDecoder: { name: 'bytes', decode: async (bytes) => ({ jsonrpc: '2.0', bytes }) },
    });
    reader.partialMessageTimeout = 0;
    // A message is handed over some ticks after an error that came behind it.
    let failure: unknown;
    let handed = 0;
    reader.onError((error) => {
      failure ??= error;
    });
    reader.listen((message) => {
      handed++;
      emit('bytes' in message && message.bytes);
    });
    return {
      async write(chunk) {
        input.emit('data', chunk);
        for (let seen = -1; seen < handed; ) {
          seen = handed;
          await new Promise(setImmediate);
          await new Promise(setImmediate);
        }
        if (failure) fail(failure);
      },
    };
  },
  encoder(_options, { emit }) {
    const output = new Writable({ write: (chunk, _encoding, done) => done(void emit(chunk)) });
    const writer = new StreamMessageWriter(output, {
      contentTypeEncoder: { name: 'bytes', encode: async (message) => (message as unknown as { bytes: Buffer }).bytes },
    });
    return { write: (bytes) => writer.write(Object.assign({ jsonrpc: '2.0' }, { bytes })) };
  },
});
