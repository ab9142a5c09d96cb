import fc from 'fast-check';
import { fromHex, join } from '../../core/bytes.ts';
import type { Generators } from '../../core/format.ts';
import { framerStreams, letters, messages } from '../framing/streams.ts';
import type { Level } from './body.ts';

type Part = Buffer | number;
type Wrap = (message: Buffer) => Buffer;

const BROKEN = [
  // Reserved types, reserved flags and a QoS of 3.
  ...['0000', 'f000', 'c100', 'd800', 'e200', '41020001', '60020001', '8006000100016100', '36050001610001'],
  // Lengths of five bytes, some of which are negative in 32 bits, and one that is padded.
  ...['c08080808000', '308080808001', '30ffffffff7f', '30ffffffff0f', '30faffffff0f', 'c08000'],
  // The longest length, and bodies that do not fit theirs.
  ...['30ffffff7f', '3000', '30020005', '400100', 'c00100'],
];

function variableInteger(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...variableInteger(Math.floor(value / 128))];
}

const bytes = (parts: Part[]): Buffer =>
  join(...parts.map((part) => (typeof part === 'number' ? Buffer.of(part) : part)));
const counted = (content: Buffer): Buffer => join(Buffer.from(variableInteger(content.length)), content);
const packet = (first: number, ...body: Part[]): Buffer => bytes([first, counted(bytes(body))]);
const twoBytes = (value: number): Buffer => Buffer.of(value >> 8, value & 0xff);
const field = (content: string | Buffer): Buffer => join(twoBytes(Buffer.byteLength(content)), content);

/** A message as the payload of a PUBLISH to the topic "a", at QoS 0. */
export const published = (message: Buffer, level: Level): Buffer =>
  packet(0x30, field('a'), Buffer.alloc(level === 5 ? 1 : 0), message);

/** A packet of any type. Those that carry bytes carry the message. */
function packets(level: Level): fc.Arbitrary<Wrap> {
  const userProperty = fc.constantFrom(1, 2, 121, 122).map((size) => bytes([0x26, field('k'), field(letters(size))]));
  const parts = fc.record({
    id: fc.constantFrom(1, 10, 255, 256, 0x8000, 0xffff).map(twoBytes),
    topic: fc.constantFrom('a', 'a/b', '/', 'é €', '\u{2a6d4}', 'x'.repeat(256)).map(field),
    flags: fc.constantFrom(0, 1, 2, 3, 4, 5, 10, 13),
    user: fc.oneof(fc.constant(Buffer.alloc(0)), userProperty),
    secret: messages({ text: false }).map(field),
    kept: fc.nat(2),
    choice: fc.nat(),
  });
  return parts.map(({ id, topic, flags, user, secret, kept, choice }) => (message) => {
    const properties = level === 5 ? [counted(user)] : [];
    const outcome = level === 5 ? [0, ...properties].slice(0, kept) : [];
    const start = (connectFlags: number): Part[] => [
      field('MQTT'),
      level,
      connectFlags,
      0,
      60,
      ...properties,
      field('c'),
    ];
    const publish = packet(0x30 + flags, topic, ...(flags & 6 ? [id] : []), ...properties, message);
    const all = [
      ...[publish, publish, publish, publish],
      packet(0xc0),
      packet(0xd0),
      packet(0x10, ...start(0x02)),
      packet(0x10, ...start(0xce), ...properties, topic, secret, field('u'), secret),
      packet(0x20, kept % 2, 0, ...properties),
      ...[0x40, 0x50, 0x62, 0x70].map((first) => packet(first, id, ...outcome)),
      packet(0x82, id, ...properties, topic, kept, field('b/#'), 0),
      packet(0x90, id, ...properties, kept, 0x80),
      packet(0xa2, id, ...properties, topic),
      packet(0xb0, id, ...(level === 5 ? [...properties, 0] : [])),
      packet(0xe0, ...outcome),
      ...(level === 5 ? [packet(0xf0, 0x18, counted(bytes([0x15, field('m'), user])))] : []),
    ];
    return all[choice % all.length];
  });
}

export function packetStreams(level: Level, maxLength: number | undefined): Generators {
  const plain = fc.constant((message: Buffer) => published(message, level));
  return framerStreams({
    frame: fc.oneof(plain, { arbitrary: packets(level), weight: 4 }),
    text: false,
    limit: maxLength && Math.max(0, maxLength - published(Buffer.alloc(0), level).length + 2),
    awkward: fc.constantFrom('c000', '30', '80808080').map(fromHex),
    broken: fc.constantFrom(...BROKEN).map(fromHex),
  });
}
