// Frames that differ from a valid one in one respect. All else, lengths and checksums too, is kept right.
import { join } from '../../core/bytes.ts';
import { escaped } from './escapes.ts';
import { contentOf, type Field, type IntegerField, joinPieces, type Pieces, type Shape, type Values } from './shape.ts';
import { bytesFields, changed, edgeNumbers, edgeSizes, filler, freeQuantities } from './values.ts';
import { type Forced, writeFrame, writePieces } from './write-frame.ts';

/** Gives the varied frame as it travels, or nothing if it cannot be written. */
export type Variation = () => Buffer | undefined;

function flipped(bytes: Buffer, index: number, mask: number): Buffer {
  const copy = Buffer.from(bytes);
  copy[index] ^= mask;
  return copy;
}

const eachByteFlipped = (bytes: Buffer): Buffer[] =>
  [...bytes.subarray(0, 32).keys()].flatMap((index) => [flipped(bytes, index, 1), flipped(bytes, index, 0x80)]);

function wrongChecksums({ checksum, coding }: IntegerField, right: Buffer, pieces: Pieces): Buffer[] {
  if (!checksum) return [];
  // What would be right if a bit at either end of one covered field were different.
  const stale = checksum.covers.flatMap((field) => {
    const piece = pieces.get(field) as Buffer;
    return (piece.length ? [0, piece.length - 1] : []).map((index) => {
      const other = new Map(pieces).set(field, flipped(piece, index, 1));
      return coding.write(checksum.algorithm.of(joinPieces(checksum.covers, other)));
    });
  });
  return [
    ...eachByteFlipped(right),
    ...stale,
    Buffer.from(right).reverse(),
    coding.write(0n),
    coding.write(coding.most),
  ];
}

function oddSpellings({ coding, size, until }: IntegerField, content: Buffer): Buffer[] {
  if (coding.kind === 'varint')
    return [[0], [0x80, 0x80, 0]].map((padding) =>
      join(flipped(content, content.length - 1, 0x80), Buffer.from(padding)),
    );
  if (coding.kind !== 'decimal') return [];
  // "/" and ":" lie on either side of the digits.
  const strays = [...'+- /:x.'];
  const spellings = size
    ? strays.flatMap((stray) => [join(stray, content.subarray(1)), join(content.subarray(0, -1), stray)])
    : [
        join(''),
        ...['0', '0x', ...strays].map((start) => join(start, content)),
        ...[...strays, 'e0'].map((end) => join(content, end)),
      ];
  return spellings.map((spelling) => join(spelling, until ?? ''));
}

function wrongPieces(field: Field, pieces: Pieces): Buffer[] {
  const piece = pieces.get(field) as Buffer;
  if (field.kind === 'constant') return eachByteFlipped(piece);
  if (field.kind === 'bytes') return [];
  return [...wrongChecksums(field, piece, pieces), ...oddSpellings(field, contentOf(field, piece))];
}

/** The values with one number or one size at or next to a limit. No field is longer than `longest`. */
export function edgeValues(shape: Shape, values: Values, longest: number): (() => Values)[] {
  return [
    ...freeQuantities(shape).flatMap((quantity) =>
      edgeNumbers(shape, quantity).map((value) => () => changed(values, quantity.name, value)),
    ),
    ...bytesFields(shape).flatMap((field) =>
      edgeSizes(shape, values, field)
        .filter((size) => size <= longest)
        .map((size) => () => changed(values, field.name, filler(field, size))),
    ),
  ];
}

function travelling(shape: Shape, values: Values, forced?: Forced): Buffer | undefined {
  const frame = writeFrame(shape, values, forced);
  return frame && escaped(shape.escape, frame);
}

export function atLimits(shape: Shape, values: Values, longest: number): Variation[] {
  // Each pair of the bytes that escaping treats specially, as an unescaped pair may look like an escape.
  const { body, escape: { special = [] } = {} } = shape;
  const pairs = special.flatMap((first) => special.map((second) => Buffer.of(first, second)));
  const awkward = body
    ? pairs.map((pair) => () => changed(values, body.name, join(pair, (values.get(body.name) as Buffer).subarray(2))))
    : [];
  const fitting = (body?.size ?? 2) >= 2 ? awkward : [];
  return [...edgeValues(shape, values, longest), ...fitting].map((make) => () => travelling(shape, make()));
}

function badEscapes({ escape: scheme }: Shape, frame: Buffer): Buffer[] {
  if (!scheme) return [];
  const whole = escaped(scheme, frame);
  const flag = Buffer.of(scheme.flag);
  return [
    ...[frame.subarray(0, -1), frame.subarray(0, 1), join(frame, 'a')].map((other) => escaped(scheme, other)),
    join(whole.subarray(0, -2), flag),
    join(flag, whole),
    join(whole, flag, flag),
    join(whole, whole.subarray(scheme.opens ? 1 : 0)),
  ];
}

/** Wrong constants, checksums, lengths and escapes, and numbers in odd spellings. */
export function breaches(shape: Shape, values: Values): Variation[] {
  const pieces = writePieces(shape, values) as Pieces;
  const forcing =
    (forced: Forced): Variation =>
    () =>
      travelling(shape, values, forced);
  const lengths = shape.quantities.filter(({ sizeOf }) => sizeOf);
  const frame = joinPieces(shape.fields, pieces);
  return [
    ...shape.fields.flatMap((field) => wrongPieces(field, pieces).map((piece) => forcing(new Map([[field, piece]])))),
    ...lengths.flatMap((length) => {
      const right = BigInt(joinPieces(length.sizeOf ?? [], pieces).length) + length.adjust;
      const wrong = [
        right - 1n,
        right + 1n,
        ...edgeNumbers(shape, length),
        ...[8n, 16n, 32n].map((bits) => right + 2n ** bits),
      ];
      return wrong.map((value) => forcing(new Map([[length, value]])));
    }),
    ...badEscapes(shape, frame).map((bytes) => () => bytes),
    // Noise before the frame, which may look like its start.
    ...[Buffer.of(frame[0] ^ 1), frame.subarray(0, 1)].map((noise) => () => join(noise, escaped(shape.escape, frame))),
  ];
}
