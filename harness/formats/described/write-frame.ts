// Writes one frame, and works out its lengths and checksums.
import { NO_BYTES } from '../../core/bytes.ts';
import { readExactly } from './read-frame.ts';
import {
  type Field,
  type IntegerField,
  joinPieces,
  type Pieces,
  type Quantity,
  type Shape,
  type Values,
} from './shape.ts';

/** What to write in place of the right thing: a field's bytes on the wire, or a length's number. */
export type Forced = ReadonlyMap<Field | Quantity, Buffer | bigint>;

const NOTHING_FORCED: Forced = new Map();

/** Nothing, if a number does not fit its field. No other rule is checked. */
export function writePieces(shape: Shape, values: Values, forced = NOTHING_FORCED): Pieces | undefined {
  const pieces: Pieces = new Map();
  let fits = true;
  const numberOf = (quantity: Quantity): bigint => {
    const { name, sizeOf, adjust, least, most } = quantity;
    const size = sizeOf?.reduce((sum, field) => sum + (pieces.get(field)?.length ?? 0), 0);
    const value = (forced.get(quantity) ?? (size === undefined ? values.get(name) : BigInt(size) + adjust)) as bigint;
    if (value >= least && value <= most) return value;
    fits = false;
    return 0n;
  };
  const integer = ({ coding, quantities }: IntegerField): Buffer =>
    coding.write(quantities.reduce((sum, each) => sum + (numberOf(each) << (each.bits?.shift ?? 0n)), 0n));
  const pieceOf = (field: Field): Buffer => {
    if (field.kind === 'constant') return field.bytes;
    const content = field.kind === 'integer' ? integer(field) : ((values.get(field.name) as Buffer) ?? NO_BYTES);
    return field.until ? Buffer.concat([content, field.until]) : content;
  };

  // A length may measure itself or a later one, whose width depends on it. So write until no size changes.
  for (let changed = true, round = 0; changed; round++) {
    if (round > 20) return undefined;
    [changed, fits] = [false, true];
    for (const field of shape.fields) {
      const piece = (forced.get(field) as Buffer | undefined) ?? pieceOf(field);
      changed ||= piece.length !== pieces.get(field)?.length;
      pieces.set(field, piece);
    }
  }
  return fits ? withChecksums(shape, pieces, forced) : undefined;
}

export function withChecksums({ fields }: Shape, pieces: Pieces, forced = NOTHING_FORCED): Pieces {
  for (const field of fields) {
    if (field.kind !== 'integer' || !field.checksum || forced.has(field)) continue;
    pieces.set(field, field.coding.write(field.checksum.algorithm.of(joinPieces(field.checksum.covers, pieces))));
  }
  return pieces;
}

export function writeFrame(shape: Shape, values: Values, forced?: Forced): Buffer | undefined {
  const pieces = writePieces(shape, values, forced);
  return pieces && joinPieces(shape.fields, pieces);
}

/** The frame, if it breaks no rule and reads back as the same bytes. */
export function writeValid(shape: Shape, values: Values): Buffer | undefined {
  const frame = writeFrame(shape, values);
  // Between flags, no bytes are no frame. COBS alone can tell the two apart.
  if (!frame || (!frame.length && !shape.escape?.stuff(frame).length)) return undefined;
  const read = readExactly(shape, frame)?.values;
  const same = ({ kind, name }: Field): boolean =>
    kind !== 'bytes' || (values.get(name) as Buffer).equals(read?.get(name) as Buffer);
  return read && shape.fields.every(same) ? frame : undefined;
}
