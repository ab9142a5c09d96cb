import { repeat } from '../../core/bytes.ts';
import type { Edit } from '../../core/edit.ts';
import type { Span } from '../../core/format.ts';
import type { Random } from '../../core/random.ts';
import { lengthen } from '../../formats/possible-lengths.ts';

/** What a mutation may draw on. */
export interface Material {
  input: Buffer;
  /** Another input of the corpus. */
  other: Buffer;
  tokens: readonly Buffer[];
  spans(): readonly Span[];
  random: Random;
}

const EDGES = [
  0,
  1,
  2,
  0x7e,
  0x7f,
  0x80,
  0x81,
  0xfe,
  0xff,
  0x100,
  0x3fff,
  0x4000,
  0x7fff,
  0x8000,
  0xffff,
  0x10000,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32 - 1,
];

const place = ({ input, random }: Material): number => random.below(input.length + 1);

/** Mostly short. */
function someRange(bytes: Buffer, random: Random): [from: number, to: number] {
  const from = random.below(bytes.length);
  return [from, Math.min(bytes.length, from + 1 + random.below(random.oneIn(4) ? bytes.length : 4))];
}

function insert(material: Material, bytes: Uint8Array): Edit {
  const from = material.random.oneIn(5) ? material.input.length : place(material);
  return { from, to: from, bytes };
}

function overwrite(material: Material, bytes: Uint8Array, from = material.random.below(material.input.length)): Edit {
  return { from, to: Math.min(material.input.length, from + bytes.length), bytes };
}

function changeByte(material: Material, change: (byte: number) => number): Edit {
  const from = material.random.below(material.input.length);
  return overwrite(material, Uint8Array.of(change(material.input[from] ?? 0)), from);
}

/** A number at a boundary, or one that counts the bytes after it or just misses doing so. */
function lengthField(material: Material): Edit {
  const { input, random } = material;
  const width = random.pick([1, 1, 2, 2, 3, 4, 4]);
  const span = random.oneIn(2) ? random.pick(material.spans()) : undefined;
  const from = span ? Math.max(span.start, span.bodyStart - width) : random.below(input.length);
  const value = random.oneIn(2) ? random.pick(EDGES) : Math.max(0, input.length - from - random.below(width + 3) + 1);
  const bytes = Buffer.alloc(width);
  bytes.writeUIntBE(value % 256 ** width, 0, width);
  return overwrite(material, random.oneIn(2) ? bytes : bytes.reverse(), from);
}

/** Drops, repeats or moves a frame. Without a layout, the whole input stands in for one. */
function wholeFrame(material: Material): Edit {
  const { input, random } = material;
  const spans = material.spans();
  const { start, end } = random.pick(spans) ?? { start: 0, end: input.length };
  if (spans.length > 1 && random.oneIn(3)) return { from: start, to: end };
  const from = random.pick(spans)?.end ?? end;
  return { from, to: from, bytes: repeat(input.subarray(start, end), random.oneIn(4) ? 1 + random.below(20) : 1) };
}

export const MUTATIONS: readonly ((material: Material) => Edit)[] = [
  (m) => changeByte(m, (byte) => byte ^ (1 << m.random.below(8))),
  (m) => changeByte(m, (byte) => byte + m.random.below(9) - 4),
  (m) => changeByte(m, () => m.random.below(256)),
  (m) =>
    insert(
      m,
      Uint8Array.from({ length: 1 + m.random.below(6) }, () => m.random.below(256)),
    ),
  (m) => insert(m, m.random.pick(m.tokens)),
  (m) => overwrite(m, m.random.pick(m.tokens)),
  (m) => insert(m, repeat(m.random.pick(m.tokens), m.random.below(2 ** (1 + m.random.below(9))))),
  (m) => insert(m, m.input.subarray(...someRange(m.input, m.random))),
  (m) => insert(m, m.other.subarray(...someRange(m.other, m.random))),
  (m) => ({ from: m.input.length, to: m.input.length, bytes: m.other }),
  (m) => ({ from: place(m), to: m.input.length, bytes: m.other.subarray(m.random.below(m.other.length + 1)) }),
  (m) => ({ from: place(m), to: m.input.length }),
  ({ input, random }) => {
    const [from, to] = someRange(input, random);
    return { from, to };
  },
  (m) => lengthen(m.input, m.random.below(m.input.length), m.random.pick(m.tokens)) ?? lengthField(m),
  lengthField,
  wholeFrame,
];

/** Moves, adds or removes a cut, or makes a chunk empty. */
export function recut(ends: readonly number[], length: number, random: Random): number[] {
  const cuts = ends.length > 12 || random.oneIn(3) ? [] : ends.slice(0, -1).filter((end) => end <= length);
  const index = random.below(cuts.length);
  const choice = cuts.length ? random.below(8) : 0;
  if (choice < 3) cuts.push(random.below(length + 1));
  else if (choice < 5) cuts.splice(index, 1);
  else if (choice < 7) cuts[index] = Math.max(0, Math.min(length, cuts[index] + random.below(5) - 2));
  else cuts.push(cuts[index]);
  if (cuts.length > 1) cuts.sort((a, b) => a - b);
  cuts.push(length);
  return cuts;
}
