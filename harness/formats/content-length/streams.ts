import fc from 'fast-check';
import { join } from '../../core/bytes.ts';
import type { Generators, Traits } from '../../core/format.ts';
import { framerStreams, letters, text } from '../framing/streams.ts';

const TYPE = 'Content-Type: application/vscode-jsonrpc; charset=utf-8\r\n';
/** Content that a decoder which searches, and does not count, takes for a header. */
const LOOKALIKES = ['\r\n\r\n', 'Content-Length: 2\r\n\r\n{}', '\r', 'Content-Length: '];
const BROKEN = [
  ...['', 'x', '-2', '+2', '02', '2a', '0x2', '2 ', ' 2', '2e0', '4294967298'].map(
    (size) => `Content-Length: ${size}\r\n\r\n{}`,
  ),
  ...[
    'Content-Length:2',
    'content-length: 2',
    'Content-Length 2',
    'Content-Length: 2\r\nContent-Length: 3',
    TYPE.trim(),
    '',
  ].map((header) => `${header}\r\n\r\n{}`),
  'Content-Length: 2\n\n{}',
];

export function wire(content: Buffer): Buffer {
  return join(`Content-Length: ${content.length}\r\n\r\n`, content);
}

const asJson = (content: Buffer): Buffer =>
  Buffer.from(JSON.stringify(content.length ? { a: content.toString() } : {}));

/** Sizes on both sides of those at which the length gains a digit. */
const sized = fc.constantFrom(1, 2, 91, 92, 991, 992).map((size) => letters(size));

export const jsonMessages: fc.Arbitrary<Uint8Array[]> = fc.array(fc.oneof(text, text, sized).map(asJson), {
  maxLength: 4,
});

export function messageStreams({ content, fields }: Traits): Generators {
  const bytes = (texts: readonly string[]): fc.Arbitrary<Buffer> =>
    fc.constantFrom(...texts).map((each) => Buffer.from(each));
  const others =
    fields === 'length-only'
      ? [['', '']]
      : [
          ['', ''],
          ['', ''],
          ['', TYPE],
          [TYPE, ''],
        ];
  return framerStreams({
    frame: fc.constantFrom(...others).map(([before, after]) => (message) => {
      const body = content === 'json' ? asJson(message) : message;
      return join(`${before}Content-Length: ${body.length}\r\n${after}\r\n`, body);
    }),
    text: true,
    awkward: bytes(LOOKALIKES),
    broken: bytes(BROKEN),
  });
}
