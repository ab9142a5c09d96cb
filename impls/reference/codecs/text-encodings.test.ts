import { expect, test } from 'vitest';
import { ByteBuf } from '../buffer/byte-buf.ts';
import { Unpooled } from '../buffer/unpooled.ts';
import { EmbeddedChannel } from '../pipeline/embedded-channel.ts';
import { toPush } from '../pipeline/push-bridge.ts';
import { Base64Decoder } from './base64-decoder.ts';
import { Base64Encoder } from './base64-encoder.ts';
import { FormUrlencodedDecoder } from './form-urlencoded-decoder.ts';
import { FormUrlencodedEncoder } from './form-urlencoded-encoder.ts';
import { SseDecoder } from './sse-decoder.ts';
import { SseEncoder } from './sse-encoder.ts';

/** The output as text, with `<data>` for an event and `!code` for an error. */
function through(handler, ...messages) {
  let seen = '';
  const codec = toPush(handler, {
    emit(output) {
      seen += output instanceof ByteBuf ? output.toString('latin1') : `<${output.data}>`;
      output.release?.();
    },
    fail: (error) => (seen += `!${error.code}`),
  });
  for (const message of messages) codec.write(message);
  codec.end();
  return seen;
}

test.each([
  [Base64Decoder, ['YWJj*', 'YWJj'], 'abc!corrupt'],
  [Base64Decoder, ['YWJjZ'], 'abc!truncated'],
  [Base64Decoder, ['YQ='], 'a!truncated'],
  [FormUrlencodedDecoder, ['a%z', 'b'], 'a!corrupt'],
  [FormUrlencodedDecoder, ['a%4'], 'a!truncated'],
])('%o gives a typed error for %j, and nothing after it', (Decoder, chunks, expected) => {
  expect(through(new Decoder(), ...chunks)).toBe(expected);
});

test('Base64Decoder refuses every foreign byte in a long chunk', () => {
  for (let byte = 0; byte < 256; byte++) {
    if (/[A-Za-z0-9+/ \t\r\n]/.test(String.fromCharCode(byte))) continue;
    for (const place of [40, 79]) {
      const input = Buffer.alloc(80, 'YWJj').fill(byte, place, place + 1);
      expect(through(new Base64Decoder(), input, 'YWJj'), `${byte} at ${place}`).toMatch(/!corrupt$/);
    }
  }
});

test('Base64Encoder pads by default, and never ends with a line break', () => {
  expect(through(new Base64Encoder({ dialect: 'url-safe' }), Buffer.of(0xfb, 0xff))).toBe('-_8=');
  const line = 'A'.repeat(76);
  expect(through(new Base64Encoder({ breakLines: true }), Buffer.alloc(57), Buffer.alloc(57))).toBe(`${line}\n${line}`);
});

test.each([
  [['a \ud83d', '\ude00'], 'a+%F0%9F%98%80'],
  [['\ud83d', '', Buffer.alloc(0), '\ude00'], '%F0%9F%98%80'],
  [['\ud83d', '\ud83d', '\ude00'], '%EF%BF%BD%F0%9F%98%80'],
  [['\ud83d', Buffer.from('a')], '%EF%BF%BDa'],
  [['\ude00a\ud83d'], '%EF%BF%BDa%EF%BF%BD'],
])('FormUrlencodedEncoder writes the strings %j as %s', (messages, expected) => {
  expect(through(new FormUrlencodedEncoder(), ...messages)).toBe(expected);
});

test('SseDecoder limits each event, however it is cut', () => {
  const input = 'data:a\ndata:b\n\ndata:cdefghi\n\ndata:a\ndata:bc\n\ndata:d\n\n';
  for (const chunks of [[input], [...input]])
    expect(through(new SseDecoder({ maxLength: 12 }), ...chunks)).toBe('<a\nb><cdefghi>!too-long');
});

test.each([1, 63, 64, 100])('SseDecoder joins a long line from reads of %i bytes', (size) => {
  const data = `${'a'.repeat(199)}é${'b'.repeat(200)}`;
  const input = Buffer.from(`\ufeffdata:${data}\r\n\r\ndata:${'c'.repeat(300)}\n\n`);
  const chunks = Array.from({ length: Math.ceil(input.length / size) }, (_, n) =>
    input.subarray(n * size, (n + 1) * size),
  );
  expect(through(new SseDecoder(), ...chunks)).toBe(`<${data}><${'c'.repeat(300)}>`);
  expect(through(new SseDecoder({ maxLength: 408 }), ...chunks)).toBe('!too-long');
});

test('SseDecoder passes on its unfinished line when it is removed', () => {
  const decoder = new SseDecoder();
  const channel = new EmbeddedChannel(decoder);
  for (const text of ['data:é', 'b']) channel.writeInbound(Unpooled.wrappedBuffer(Buffer.from(text)));
  channel.pipeline().remove(decoder);
  expect([channel.readInbound(), channel.readInbound()].map((rest) => rest.toString('utf8'))).toEqual(['data:é', 'b']);
});

test('SseDecoder keeps the last retry that is all digits', () => {
  const decoder = new SseDecoder();
  through(decoder, 'retry: 1500\nretry: 2s\nretry\n');
  expect(decoder.reconnectionTime()).toBe(1500);
});

test('SseEncoder writes a type and an id, unless they would start another field', () => {
  expect(through(new SseEncoder(), { type: 'add', id: '7', data: '' })).toBe('event: add\nid: 7\ndata: \n\n');
  expect(through(new SseEncoder(), { id: '7\ndata: b', data: 'a' })).toBe('!corrupt');
});
