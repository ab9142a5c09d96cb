// Shows each fault that framecheck finds in these packages, with nothing but the package.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { expect, test, vi } from 'vitest';

const require = createRequire(import.meta.url);
const bytes = (text: string) => Buffer.from(text, 'latin1');
const chunks = (text: string) => text.split('¦').map(bytes);
const joined = (text: string) => [bytes(text.replaceAll('¦', ''))];

async function through(stream, input: Buffer[]) {
  const seen = [];
  stream.on('data', (item) => seen.push(item));
  for (const chunk of input) stream.write(chunk);
  stream.end();
  await once(stream, 'end');
  return seen;
}

/** How many times as many bytes are copied for a frame four times the size. A linear decoder gives about 4. */
async function growthOfCopies(decode: (chunks: Buffer[]) => unknown, frame: (size: number) => Buffer) {
  const copied = [];
  for (const size of [2 ** 16, 2 ** 18]) {
    const input = frame(size);
    const pieces = Array.from({ length: Math.ceil(input.length / 1024) }, (_, index) =>
      input.subarray(1024 * index, 1024 * index + 1024),
    );
    const [copy, set] = [
      vi.spyOn(Buffer.prototype, 'copy'),
      vi.spyOn(Object.getPrototypeOf(Uint8Array.prototype), 'set'),
    ];
    await decode(pieces);
    const sizes = [...copy.mock.results.map(({ value }) => value), ...set.mock.calls.map(([source]) => source.length)];
    vi.restoreAllMocks();
    copied.push(sizes.reduce((a, b) => a + b));
  }
  return copied[1] / copied[0];
}

async function fields(name: string, input: Buffer[]) {
  const form = new (require(name))({ headers: { 'content-type': 'multipart/form-data; boundary=b' } });
  const seen = [];
  form.on('field', (...field) => seen.push(field.slice(0, 2)));
  form.on('finish', () => seen.push('finished'));
  for (const chunk of input) form.write(chunk);
  await Promise.race([once(form.end(), 'finish'), new Promise((resolve) => setTimeout(resolve, 200))]);
  return seen;
}

test.each([
  '--b\r\nContent-Disposition: form-data\r¦\n\r\nx\r\n--b--',
  '--bContent-Disposition:form-data\r\n\r\n\r\n--bo¦\r\n--b--',
])('@fastify/busboy 3.2.1 reads a form otherwise when it is cut: %j', async (form) => {
  expect(await fields('fastify-busboy-3.2.1', chunks(form))).not.toEqual(
    await fields('fastify-busboy-3.2.1', joined(form)),
  );
  expect(await fields('@fastify/busboy', chunks(form))).toEqual(await fields('@fastify/busboy', joined(form)));
});

test('cbor loses a byte string of over 16 KiB that is cut near its end, and trips on a huge map', async () => {
  const { Decoder } = require('cbor');
  const item = `\x59\x40\x02${'a'.repeat(16_384)}¦aa`;
  expect(await through(new Decoder(), joined(item))).toEqual([Buffer.alloc(16_386, 'a')]);
  await expect(through(new Decoder(), chunks(item))).rejects.toThrow('unexpected end of input');
  await expect(through(new Decoder(), chunks('\xbbaaaaaaaa'))).rejects.toThrow('Cannot mix BigInt');
});

test('iconv-lite loses the byte after a Shift JIS lead byte that ends a chunk', async () => {
  const decode = async (input) => (await through(require('iconv-lite').decodeStream('shift_jis'), input)).join('');
  expect([await decode(joined('\x930')), await decode(chunks('\x93¦0'))]).toEqual(['\ufffd0', '\ufffd']);
});

test('irc-message corrupts a character that is cut', async () => {
  const [{ command }] = await through(require('irc-message').createStream(), chunks('\xc3¦\xa9\r\n'));
  expect(command).toBe('\ufffd\ufffd');
});

test('mqtt-packet reads past the end of a packet that is too short', () => {
  const codes = (input) => {
    const seen = [];
    const parser = require('mqtt-packet').parser();
    parser.on('packet', ({ sessionPresent }) => seen.push(sessionPresent)).on('error', () => {});
    for (const chunk of input) parser.parse(chunk);
    return seen;
  };
  expect(codes(joined('\x20\x00\x01\x00'))).not.toEqual(codes(chunks('\x20\x00¦\x01\x00')));
});

test('@msgpack/msgpack reads past the end of a string, and copies a large value again for each chunk', async () => {
  const decode = async (input) => {
    const seen = [];
    const source = (async function* () {
      yield* input;
    })();
    for await (const value of require('@msgpack/msgpack').decodeMultiStream(source)) seen.push(value);
    return seen;
  };
  expect(await decode(joined('\xa1\xd1a'))).toEqual(['\u0461', 97]);
  const frame = (size) => Buffer.concat([Buffer.of(0xc6, 0, size >> 16, 0, 0), Buffer.alloc(size)]);
  expect(await growthOfCopies(decode, frame)).toBeGreaterThan(12);
});

test('redis-parser trips on a count that is no number, depends on cuts in a bad length, and copies a long line again for each chunk', async () => {
  const decode = (input) => {
    const seen = [];
    const parser = new (require('redis-parser'))({ returnReply: (reply) => seen.push(reply), returnError() {} });
    for (const chunk of input) parser.execute(chunk);
    return seen;
  };
  expect(() => decode(chunks('*aaaaaaaaa\r\n'))).toThrow('Invalid array length');
  expect(decode(chunks('$\ra\r¦¦\n'))).not.toEqual(decode(joined('$\ra\r\n')));
  expect(await growthOfCopies(decode, (size) => bytes(`+${'a'.repeat(size)}\r\n`))).toBeGreaterThan(12);
});

test('pg-protocol trusts the lengths and counts of a message, and writes to its input', () => {
  const decode = (input) => {
    const seen = [];
    const parser = new (require('pg-protocol/dist/parser.js').Parser)();
    for (const chunk of input) parser.parse(chunk, (message) => seen.push(message));
    return seen;
  };
  for (const message of ['G\0\0\0\0', 'T\0\0\0\0\x1b\0', 'D\0\0\0\x03\0\x01'])
    expect(() => decode(chunks(message))).toThrow('out of range');
  for (const type of 'DT') expect(() => decode(chunks(`${type}\0\0\0\x06\x80\0`))).toThrow('Invalid array length');
  expect(() => decode(chunks('H\0\0\0\0a\x80\x01'))).toThrow('Invalid array length');
  const input = chunks('a\0\0\0\0\0\0\0¦a');
  decode(input);
  expect(input[0]).not.toEqual(bytes('a\0\0\0\0\0\0\0'));
  const hang = `const { Parser } = require('pg-protocol/dist/parser.js');
    require('vm').runInNewContext('go()', { go: () => new Parser().parse(Buffer.from('4500000000', 'hex'), () => {}) }, { timeout: 300 })`;
  expect(spawnSync(process.execPath, ['-e', hang], { cwd: import.meta.dirname, encoding: 'utf8' }).stderr).toContain(
    'timed out',
  );
});
