import { PassThrough } from 'node:stream';
import { ProtocolServer } from '@vscode/debugadapter/lib/protocol.js';
import { defineSubject } from 'framecheck';
import { manifestOf } from './manifest.ts';

export default defineSubject({
  ...manifestOf('@vscode/debugadapter'),
  format: 'content-length',
  traits: { fields: 'length-only' },
  decoder(_options, { emit, fail }) {
    const server = new ProtocolServer();
    const input = new PassThrough();
    server.handleMessage = (message) => emit(JSON.stringify(message));
    server.on('error', ({ body }) => fail(new Error(body)));
    server.start(input, new PassThrough());
    return { write: (chunk) => void input.emit('data', chunk) };
  },
});
