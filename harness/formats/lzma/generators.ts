import fc from 'fast-check';
import { fromHex, join } from '../../core/bytes.ts';
import type { Generators, Traits } from '../../core/format.ts';
import { HEADER_LENGTH, type Header } from './header.ts';
import type { Packet } from './history.ts';
import { PacketWriter } from './packet-writer.ts';

export const PLAIN: Header = { lc: 3, lp: 0, pb: 2, dictionarySize: 65_536, size: undefined };

/** A stream of literals, under `header` as it stands. */
export function literalStream(content: Uint8Array, header: Header, marker: boolean): Buffer {
  const writer = new PacketWriter(header);
  for (const byte of content) writer.write({ kind: 'literal', byte });
  return writer.finish(header.size, marker);
}

const literals = (bytes: Uint8Array): Packet[] => Array.from(bytes, (byte) => ({ kind: 'literal', byte }));

/** Characters of every width, a byte order mark, overlong forms, surrogates and unfinished sequences. */
const NEARLY_TEXT = '61 00 0a c3a9 e282ac f09f9880 efbbbf c080 c0af c1bf e08080 e09fbf eda080 edb080 c3 ff'.split(' ');
const nearlyText = fc
  .array(fc.constantFrom(...NEARLY_TEXT), { minLength: 1, maxLength: 3 })
  .map((parts) => fromHex(parts.join('')));
const bytes = fc.oneof(
  nearlyText,
  fc.uint8Array({ maxLength: 12 }),
  fc.string().map((text) => join(text)),
);

const length = fc.oneof(fc.integer({ min: 2, max: 20 }), fc.constantFrom(2, 9, 10, 17, 18, 272, 273));
const distance = fc.oneof(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 1, max: 2 ** 17 }));
const step: fc.Arbitrary<Packet[]> = fc.oneof(
  bytes.map(literals),
  fc.tuple(distance, length).map(([distance, length]): Packet[] => [{ kind: 'match', distance, length }]),
  fc.tuple(fc.nat(3), length).map(([index, length]): Packet[] => [{ kind: 'repeat', index, length }]),
  fc.constant<Packet[]>([{ kind: 'repeat', index: 0, length: 1 }]),
);
const packets = fc.oneof(
  nearlyText.map(literals),
  fc.array(step, { maxLength: 16 }).map((steps) => steps.flat()),
);

type Ending = 'size' | 'marker' | 'both';
interface Plan {
  header: Header;
  packets: Packet[];
  ending: Ending;
}

/** Writes the plan's packets, each bent to start within the content and the dictionary. */
function begin({ header, packets }: Plan): PacketWriter {
  const writer = new PacketWriter(header);
  for (const packet of packets) {
    const reach = Math.min(writer.history.content.length, header.dictionarySize);
    if (packet.kind !== 'literal' && reach === 0) continue;
    writer.write(packet.kind === 'match' ? { ...packet, distance: 1 + ((packet.distance - 1) % reach) } : packet);
  }
  return writer;
}

function finish(writer: PacketWriter, ending: Ending, lie = 0): Buffer {
  const size = Math.max(0, writer.history.content.length + lie);
  return writer.finish(ending === 'marker' ? undefined : size, ending !== 'size');
}

const build = (plan: Plan): Buffer => finish(begin(plan), plan.ending);

/** Content that outgrows the least dictionary, and then matches at its very edge. */
function wrapping(plan: Plan, rounds: number): Buffer {
  const filler = Array.from({ length: 16 * rounds }, (_, index): Packet[] => [
    { kind: 'literal', byte: index },
    { kind: 'match', distance: index + 1, length: 273 },
  ]).flat();
  const edge = [4096, 4095].map((distance): Packet => ({ kind: 'match', distance, length: 273 }));
  const header = { ...plan.header, dictionarySize: 4096 };
  return build({ ...plan, header, packets: [...filler, ...edge, ...plan.packets] });
}

function changed(stream: Buffer, offset: number, byte: number): Buffer {
  const copy = Buffer.from(stream);
  copy[offset] = byte;
  return copy;
}

export function generate(traits: Traits): Generators {
  const widest = traits.wideLiterals === 'reject' ? 4 : 8;
  const header = fc.oneof(
    fc.constant(PLAIN),
    fc
      .tuple(fc.nat(widest), fc.nat(4), fc.nat(4), fc.constantFrom(4096, 6144, 65_536))
      .map(([lc, lp, pb, dictionarySize]) => ({ ...PLAIN, lc, lp: Math.min(lp, widest - lc), pb, dictionarySize })),
  );
  const endings: Ending[] = traits.sizedMarker === 'reject' ? ['size', 'marker'] : ['size', 'marker', 'both'];
  const plan: fc.Arbitrary<Plan> = fc.record({ header, packets, ending: fc.constantFrom(...endings) });
  const stream = plan.map(build);
  const several = fc.array(stream, { minLength: 2, maxLength: 3 }).map((streams) => join(...streams));
  return {
    valid: traits.trailing.startsWith('decode') ? fc.oneof(stream, stream, several) : stream,
    boundary: fc.oneof(
      several,
      fc.tuple(plan, fc.constantFrom(1, 2, 3)).map(([plan, rounds]) => wrapping(plan, rounds)),
      fc
        .tuple(plan, fc.constantFrom(1, 4095, 4097, 2 ** 20))
        .map(([plan, dictionarySize]) => build({ ...plan, header: { ...plan.header, dictionarySize } })),
    ),
    malformed: fc.oneof(
      fc.tuple(stream, fc.nat()).map(([whole, at]) => whole.subarray(0, at % whole.length)),
      fc.tuple(stream, fc.constantFrom(225, 255)).map(([whole, byte]) => changed(whole, 0, byte)),
      fc
        .tuple(stream, fc.nat(), fc.nat(255))
        .map(([whole, at, byte]) => changed(whole, HEADER_LENGTH + (at % (whole.length - HEADER_LENGTH)), byte)),
      fc
        .tuple(plan, fc.constantFrom<Ending>('size', 'both'), fc.constantFrom(-1, 1, 300))
        .map(([plan, ending, lie]) => finish(begin(plan), ending, lie)),
      fc.tuple(plan, fc.constantFrom(1, 2, 2 ** 16, 2 ** 31)).map(([plan, beyond]) => {
        const writer = begin(plan);
        writer.write({ kind: 'match', distance: writer.history.content.length + beyond, length: 2 });
        return finish(writer, plan.ending);
      }),
      fc.tuple(stream, fc.constantFrom('00', 'ff', 'ff'.repeat(20))).map(([whole, rest]) => join(whole, fromHex(rest))),
    ),
  };
}

/** Messages for an encoder. Some repeat themselves from just within, or just beyond, the least dictionary. */
export const messageLists: fc.Arbitrary<Uint8Array[]> = fc.array(
  fc.oneof(
    { weight: 3, arbitrary: bytes },
    {
      weight: 2,
      arbitrary: fc
        .tuple(bytes, fc.constantFrom(2, 273, 274, 275, 600))
        .map(([unit, size]) => Buffer.alloc(size, join(unit, 'a'))),
    },
    {
      weight: 1,
      arbitrary: fc
        .tuple(fc.uint8Array({ minLength: 16, maxLength: 16 }), fc.constantFrom(4095, 4096, 4097, 6200))
        .map(([mark, distance]) => join(mark, Buffer.alloc(distance - mark.length), mark)),
    },
  ),
  { maxLength: 3 },
);
