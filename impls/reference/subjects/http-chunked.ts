import { defineSubject } from 'framecheck';
import { HttpChunkedDecoder, HttpChunkedEncoder, toPush } from 'framecheck/reference';

export default defineSubject({
  name: 'reference/http-chunked',
  format: 'http-chunked',
  traits: {
    unfinished: 'error',
    bareLf: 'reject',
    extensions: 'checked',
    trailers: 'read',
    afterBody: 'leave',
    afterError: 'stop',
  },
  chunks: 'ByteBuf',
  decoder: (_options, context) => toPush(new HttpChunkedDecoder(), context),
  encoder: (_options, context) => toPush(new HttpChunkedEncoder(), context),
});
