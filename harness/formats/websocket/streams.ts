import fc from 'fast-check';
import { join } from '../../core/bytes.ts';
import type { Generators } from '../../core/format.ts';
import { around, binary, LARGEST_LIMIT, letters, text } from '../framing/streams.ts';
import { BINARY, CLOSE, CONTINUATION, closeBody, FIN, frameOf, messageOf, PING, PONG, TEXT } from './frames.ts';
import type { WebSocketOptions } from './model.ts';

/** A frame before it is masked: its first byte, its payload, and the bytes of its length if not the fewest. */
type Plan = [first: number, payload: Buffer, width?: number];
type Message = [opcode: number, payload: Buffer];

const hex = (digits: string): Buffer => Buffer.from(digits, 'hex');
const A = letters(1);
/** Cut short, a lone continuation, overlong forms, a surrogate, and past U+10FFFF. */
const NOT_UTF8 = ['c3', 'e282', 'f09f98', '80', 'ff', 'c080', 'e08080', 'f0808080', 'eda080', 'f4908080'].map(hex);
const BROKEN: Plan[][] = [
  ...[0xc1, 0xa1, 0x91, 0xc9, 0x83, 0x87, 0x8b, 0x8f, PING, PONG, CONTINUATION, FIN].map((first): Plan[] => [
    [first, A],
  ]),
  ...[CLOSE, PING, PONG].map((opcode): Plan[] => [[FIN | opcode, closeBody(1000, letters(124))]]),
  ...[TEXT, FIN | TEXT, FIN | BINARY].map((first): Plan[] => [
    [TEXT, A],
    [first, A],
  ]),
  ...[0, 999, 1004, 1005, 1006, 1012, 1015, 2999, 5000].map((code): Plan[] => [[FIN | CLOSE, closeBody(code)]]),
  ...[2, 8].map((width): Plan[] => [[FIN | TEXT, A, width]]),
  ...NOT_UTF8.flatMap((bytes): Plan[][] => [
    [[FIN | TEXT, bytes]],
    [
      [TEXT, A],
      [FIN, bytes],
    ],
    [
      [TEXT, bytes],
      [FIN, hex('')],
    ],
    [
      [TEXT, A],
      [FIN | PONG, A],
      [FIN, bytes],
    ],
    [[FIN | CLOSE, closeBody(1000, bytes)]],
  ]),
  [[FIN | CLOSE, A]],
];

const typed = (opcodes: number[], payload: fc.Arbitrary<Buffer>): fc.Arbitrary<Message> =>
  fc.tuple(fc.constantFrom(...opcodes), payload);
const data = fc.oneof(typed([TEXT], text), typed([BINARY], binary));
const pings = typed([PING, PONG], fc.oneof(text, binary, binary, fc.constantFrom(A, letters(125))));
const closes = typed(
  [CLOSE],
  fc
    .tuple(fc.constantFrom(1000, 1001, 1002, 1003, 1007, 1011, 3000, 4999), text)
    .map(([code, reason]) => closeBody(code, reason)),
);
/** Sizes on both sides of those at which the length takes more bytes. */
const sized = typed([TEXT, BINARY], fc.constantFrom(125, 125, 125, 126, 126, 126, 127, 65_535).chain(around));

export const messageLists: fc.Arbitrary<Uint8Array[]> = fc
  .tuple(fc.array(fc.oneof(data, data, data, pings, sized), { maxLength: 3 }), fc.array(closes, { maxLength: 1 }))
  .map((lists) => lists.flat().map((message) => messageOf(...message)));

/** A message cut anywhere into at most `most` fragments, some with a control frame behind them. */
function fragmented(messages: fc.Arbitrary<Message>, most: number): fc.Arbitrary<Plan[]> {
  const cuts = fc.array(fc.tuple(fc.nat(), fc.option(pings, { freq: 2 })), { maxLength: most - 1 });
  return fc.tuple(messages, cuts).map(([[opcode, payload], places]) => {
    const plans: Plan[] = [];
    let rest = payload;
    for (const [place, control] of places) {
      const size = place % (rest.length + 1);
      plans.push([plans.length ? CONTINUATION : opcode, rest.subarray(0, size)]);
      if (control) plans.push([FIN | control[0], control[1]]);
      rest = rest.subarray(size);
    }
    return [...plans, [FIN | (plans.length ? CONTINUATION : opcode), rest]];
  });
}

export function frameStreams({ masked, maxLength, maxFragments }: WebSocketOptions): Generators {
  const keys = fc.constantFrom('37fa213d', '00000000', 'ffffffff', '80000001', '00000100').map(hex);
  const sent = (plans: fc.Arbitrary<Plan[]>, masks = masked): fc.Arbitrary<Buffer> =>
    fc
      .tuple(plans, keys, keys)
      .map(([frames, ...pair]) =>
        Buffer.concat(
          frames.map(([first, payload, width], index) =>
            frameOf(first, payload, masks ? pair[index % 2] : undefined, width),
          ),
        ),
      );
  const inTurn = (...parts: fc.Arbitrary<Buffer | null>[]): fc.Arbitrary<Buffer> =>
    fc.tuple(...parts).map((all) => join(...all.filter((part) => part !== null)));
  const maybe = (part: fc.Arbitrary<Buffer>): fc.Arbitrary<Buffer | null> => fc.option(part, { freq: 2 });

  const within = data.map(
    ([opcode, payload]): Message => [opcode, maxLength && payload.length > maxLength ? letters(maxLength) : payload],
  );
  const good = sent(
    fc.oneof(fragmented(within, 1), fragmented(within, Math.min(maxFragments ?? 3, 3)), fragmented(pings, 1)),
  );
  const close = sent(fragmented(fc.oneof(closes, closes, fc.constant<Message>([CLOSE, hex('')])), 1));
  const valid = inTurn(good, maybe(good), maybe(good), maybe(close));
  const edge = maxLength && maxLength <= LARGEST_LIMIT ? typed([TEXT, BINARY], around(maxLength)) : sized;
  const atLimit = fc.oneof(
    fragmented(edge, 1),
    fragmented(edge, 3),
    fragmented(within, Math.min(maxFragments ?? 4, 8) + 2),
  );
  const cutShort = fc.tuple(valid, fc.nat(6)).map(([stream, lost]) => stream.subarray(0, -1 - lost));
  const broken = sent(fc.constantFrom(...BROKEN));
  return {
    valid,
    boundary: inTurn(maybe(good), sent(atLimit), maybe(good)),
    malformed: fc.oneof(cutShort, inTurn(maybe(good), sent(fragmented(data, 1), !masked)), {
      arbitrary: inTurn(maybe(good), broken, maybe(good)),
      weight: 6,
    }),
  };
}
