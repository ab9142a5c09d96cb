//  2␍␊ hi␍␊   1;x=y␍␊ !␍␊   0␍␊ Sum: 7␍␊ ␍␊   →   "hi!"
//  chunk      with an extension   last chunk, trailer, empty line
import type { Expected, Format, Traits } from '../../core/format.ts';
import { UNSPECIFIED } from '../framing/dialect.ts';
import { messageLists } from '../framing/streams.ts';
import { BodyScan, scanBodies } from './scan.ts';
import { bodies, chunkOf, LAST_CHUNK } from './streams.ts';

export type HttpChunkedOptions = Record<never, never>;

const REFUSAL: Expected = { error: 'any', optional: true };

/** The data of finished chunks, and then what a decoder may still be holding back. */
function dataOf(input: Buffer, scans: readonly BodyScan[]): { certain: Buffer; held: Buffer } {
  const certain: Buffer[] = [];
  const held: Buffer[] = [];
  for (const { spans, stallsAt } of scans) {
    for (const { bodyStart, bodyEnd, end, unfinished } of spans)
      (unfinished || end > stallsAt ? held : certain).push(input.subarray(bodyStart, bodyEnd));
  }
  return { certain: Buffer.concat(certain), held: Buffer.concat(held) };
}

/** An error may cut the output short, so one that is allowed anywhere in the body can be listed last. */
function outcome(text: string, scans: readonly BodyScan[], traits: Traits): Expected[] {
  const { ending, position } = scans[scans.length - 1];
  const refusable = scans.some((scan) => scan.irregular || scan.demanding);
  const silent = traits.unfinished === 'drop';
  if (ending.kind === 'ambiguous') return [UNSPECIFIED];
  if (ending.kind === 'corrupt') {
    // A decoder that reads by lines sees nothing wrong until the line ends.
    const seen = text.includes('\r\n', ending.at);
    return [{ error: seen && !refusable ? 'corrupt' : 'any', why: ending.why, optional: silent && !seen }];
  }
  if (ending.kind === 'truncated' && !silent)
    return [{ error: refusable ? 'any' : 'truncated', why: 'the input ends inside the body', optional: !text }];
  return refusable || position < text.length ? [REFUSAL] : [];
}

function model(input: Buffer, _options: HttpChunkedOptions, traits: Traits): Expected[] {
  const text = input.toString('latin1');
  const scans = scanBodies(text, traits);
  const { certain, held } = dataOf(input, scans);
  return [
    ...(certain.length ? [{ frame: certain }] : []),
    ...(held.length ? [{ frame: held, optional: true }] : []),
    ...outcome(text, scans, traits),
  ];
}

function readBack(output: Buffer): Buffer | string {
  const scan = new BodyScan(output.toString('latin1'), 0, {});
  const { ending } = scan;
  if (ending.kind === 'corrupt') return ending.why;
  if (ending.kind === 'truncated') return 'it ends before the last chunk and the empty line are complete';
  if (ending.kind === 'ambiguous') return 'a line is blank, or has a bare CR or LF';
  if (scan.position < output.length) return 'bytes follow the end of the body';
  return scan.irregular ?? dataOf(output, [scan]).certain;
}

const PROBES = [
  `1\r\na\r\n2\r\nbc\r\n${LAST_CHUNK}`,
  ...['1\r\na\r\n', '2\r\na', '1\r\na\r\n1'],
  ...['1\r\na\r\n0\r\n', '1\r\na\r\n0\r\nA: b\r\n'],
  ...[`1\na\r\n${LAST_CHUNK}`, `1\r\na\n${LAST_CHUNK}`],
  `1\r\na\r\n${LAST_CHUNK}1\r\nb\r\n${LAST_CHUNK}`,
];

export const httpChunked: Format<HttpChunkedOptions> = {
  name: 'http-chunked',
  summary: 'a body in the chunked transfer coding of HTTP/1.1, without the head',
  output: 'stream',
  traits: {
    unfinished: { summary: 'input that ends inside the body', values: ['error', 'drop'], role: 'decode' },
    bareLf: { summary: 'LF without CR after a size or after data', values: ['reject', 'accept'], role: 'decode' },
    extensions: {
      summary: 'a chunk extension that breaks the grammar',
      values: ['skipped', 'checked'],
      unprobed: ['checked'],
      role: 'decode',
    },
    trailers: { summary: 'what follows the line of the last chunk', values: ['read', 'unread'], role: 'decode' },
    afterBody: { summary: 'bytes after the end of the body', values: ['leave', 'decode'], role: 'decode' },
  },
  model,
  generate: bodies,
  probes: () => PROBES.map((text) => Buffer.from(text)),
  layout: (input, _options, traits) => scanBodies(input.toString('latin1'), traits).flatMap((scan) => scan.spans),
  wire: (message) => (message.length ? chunkOf(message) : undefined),
  closing: () => Buffer.from(LAST_CHUNK),
  alphabet: () => ['1\r\n', '0\r\n', '\r\n', '1', ';', '\n'].map((token) => Buffer.from(token)),
  encoding: {
    model: (messages) => [{ frame: Buffer.concat(messages) }],
    readBack,
    generate: () => messageLists([9, 15, 255, 4095]),
  },
};
