// Reads one frame, with no escaping, to its end. A broken rule is noted and does not stop it.
import type { ErrorClass } from '../../core/transcript.ts';
import type { Field, IntegerField, Pieces, Quantity, Shape, Values } from './shape.ts';
import { contentOf, joinPieces, sizeAfter } from './shape.ts';

export interface Breach {
  error: ErrorClass | 'any';
  why: string;
  /** The field at fault. */
  name: string;
}

export interface Reading {
  pieces: Pieces;
  values: Values;
  /** The bytes that were read as part of it. */
  size: number;
  /** The sizes that its lengths announce. */
  announced: Map<Field, number>;
  breaches: Breach[];
  /** The field that the input ends in. */
  cutIn?: Field;
  /** A length makes no sense, so decoders disagree about where the frame ends. */
  endUnknown?: boolean;
  /** A number is longer than it need be, which a decoder may refuse. */
  padded?: boolean;
  /** A number is too large for its coding, and decoders do as they like. */
  overflows?: boolean;
}

const LONGEST_VARINT = 10;

/** The size of the field that `rest` starts with. More than is there, if it is cut short. */
function extentOf(shape: Shape, field: Field, rest: Buffer, { announced }: Reading): number {
  const known = field.size ?? announced.get(field);
  if (known !== undefined) return known;
  const stop = field.until ?? (field.kind === 'integer' ? field.before : undefined);
  if (stop) {
    const index = rest.indexOf(stop);
    return index < 0 ? rest.length + 1 : index + (field.until?.length ?? 0);
  }
  if (field.kind === 'bytes') return Math.max(0, rest.length - sizeAfter(shape, field));
  return rest.subarray(0, LONGEST_VARINT).findIndex((byte) => byte < 128) + 1 || LONGEST_VARINT + 1;
}

function breachOf({ name, values, min, max, sizeOf }: Quantity, value: bigint): Breach | undefined {
  const breach = (error: Breach['error'], what: string): Breach => ({ error, name, why: `"${name}" ${what}` });
  if (max !== undefined && value > max) return breach(sizeOf ? 'too-long' : 'corrupt', 'is over its max');
  // A negative length is a huge one to a decoder that reads it unsigned.
  if (min !== undefined && value < min) return breach(sizeOf && value < 0n ? 'any' : 'corrupt', 'is under its min');
  if (values && !values.includes(value)) return breach(sizeOf ? 'any' : 'corrupt', 'is none of its values');
  return undefined;
}

function readInteger(field: IntegerField, content: Buffer, reading: Reading): void {
  const { name, coding } = field;
  const whole = coding.read(content);
  if (coding.kind === 'decimal' && !/^\d+$/.test(content.toString('latin1'))) {
    reading.breaches.push({ error: 'any', name, why: `"${name}" is not decimal digits` });
    reading.endUnknown = true;
  } else if (whole > coding.most || (coding.kind === 'varint' && content.length > LONGEST_VARINT)) {
    // Digits that are past a stated limit break it, however many they are.
    reading.overflows ||= coding.kind === 'varint' || field.quantities[0].max === undefined;
  } else if (!field.size && content.length > coding.write(whole).length) reading.padded = true;
  reading.values.set(name, whole);
  for (const quantity of field.quantities) {
    const { bits } = quantity;
    const value = bits ? BigInt.asUintN(bits.width, whole >> bits.shift) : whole;
    reading.values.set(quantity.name, value);
    const breach = breachOf(quantity, value);
    if (breach) reading.breaches.push(breach);
  }
}

function checkSize(field: Field, size: number, { breaches }: Reading): void {
  if (field.kind !== 'bytes') return;
  const { name, min, max = size } = field;
  if (size > max) breaches.push({ error: 'too-long', name, why: `"${name}" is longer than its max` });
  if (size < min) breaches.push({ error: 'corrupt', name, why: `"${name}" is shorter than its min` });
}

/** What a length leaves over, beyond the fields whose sizes are known. */
function surplus({ name, sizeOf = [], adjust }: Quantity, { values, pieces, announced }: Reading): number {
  const sizes = sizeOf.map((field) => pieces.get(field)?.length ?? field.size ?? announced.get(field) ?? 0);
  return Number((values.get(name) as bigint) - adjust) - sizes.reduce((a, b) => a + b, 0);
}

function checkWhole({ fields, quantities }: Shape, reading: Reading): void {
  for (const length of quantities) {
    if (!length.sizeOf || surplus(length, reading) === 0) continue;
    const { name } = length;
    reading.breaches.push({ error: 'any', name, why: `"${name}" is not the size of its fields` });
    reading.endUnknown = true;
  }
  for (const field of fields) {
    if (field.kind !== 'integer' || !field.checksum) continue;
    const { name, checksum } = field;
    if (checksum.algorithm.of(joinPieces(checksum.covers, reading.pieces)) !== reading.values.get(name))
      reading.breaches.push({ error: 'corrupt', name, why: `"${name}" is not the right checksum` });
  }
}

/** Reads the frame that `input` starts with. */
export function readFrame(shape: Shape, input: Buffer): Reading {
  const reading: Reading = { pieces: new Map(), values: new Map(), size: 0, announced: new Map(), breaches: [] };
  for (const field of shape.fields) {
    const { name } = field;
    const rest = input.subarray(reading.size);
    const size = extentOf(shape, field, rest, reading);
    const piece = rest.subarray(0, size);
    reading.pieces.set(field, piece);
    reading.size += piece.length;
    if (field.kind === 'constant' && !piece.equals(field.bytes.subarray(0, piece.length)))
      reading.breaches.push({ error: 'corrupt', name, why: `"${name}" is not its constant` });
    if (size > rest.length) return { ...reading, cutIn: field };

    const content = contentOf(field, piece);
    if (field.kind === 'integer') readInteger(field, content, reading);
    else reading.values.set(name, content);
    if (!reading.announced.has(field)) checkSize(field, content.length, reading);
    for (const { length, field: measured } of field.reveals) {
      const left = surplus(length, reading);
      reading.announced.set(measured, Math.max(0, left));
      if (left >= 0) checkSize(measured, left, reading);
      else {
        reading.breaches.push({ error: 'any', name: length.name, why: `"${length.name}" is too small for its fields` });
        reading.endUnknown = true;
      }
    }
  }
  checkWhole(shape, reading);
  return reading;
}

export const isSound = ({ cutIn, breaches, overflows }: Reading): boolean => !cutIn && !breaches.length && !overflows;

/** The reading of `frame`, if it is one valid frame and no more. */
export function readExactly(shape: Shape, frame: Buffer): Reading | undefined {
  const reading = readFrame(shape, frame);
  return isSound(reading) && reading.size === frame.length ? reading : undefined;
}
