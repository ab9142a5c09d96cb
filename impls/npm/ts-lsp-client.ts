import { defineSubject } from 'framecheck';
import { JSONRPCTransform } from 'ts-lsp-client/build/src/jsonRpcTransform.js';
import { manifestOf } from './manifest.ts';

export default defineSubject({
  ...manifestOf('ts-lsp-client'),
  format: 'content-length',
  decoder: () => JSONRPCTransform.createStream(),
});
