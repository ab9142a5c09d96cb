// A description after it has been checked, with its names resolved.
import type { Checksum } from './checksums.ts';
import type { Escape } from './escapes.ts';
import type { IntegerCoding } from './integers.ts';

/** An integer field's value, or one of its bit fields. */
export interface Quantity {
  name: string;
  /** For a bit field: where it lies in the integer. */
  bits?: { shift: bigint; width: number };
  /** What can be written. */
  least: bigint;
  most: bigint;
  /** What is allowed. */
  min?: bigint;
  max?: bigint;
  values?: bigint[];
  /** For a length: the fields that it measures. */
  sizeOf?: Field[];
  adjust: bigint;
}

interface BaseField {
  name: string;
  /** Its size on the wire, if that never varies. */
  size?: number;
  /** Its terminator, which counts toward its size. */
  until?: Buffer;
  /** The sizes that can be worked out once it has been read, in order. */
  reveals: { length: Quantity; field: Field }[];
}

export interface ConstantField extends BaseField {
  kind: 'constant';
  bytes: Buffer;
}

export interface IntegerField extends BaseField {
  kind: 'integer';
  coding: IntegerCoding;
  quantities: Quantity[];
  /** For a decimal: the constant that comes next, and so ends it. */
  before?: Buffer;
  checksum?: { algorithm: Checksum; covers: Field[] };
}

export interface BytesField extends BaseField {
  kind: 'bytes';
  min: number;
  max?: number;
}

export type Field = ConstantField | IntegerField | BytesField;

export interface Shape {
  fields: Field[];
  quantities: Quantity[];
  emit?: Field | string[];
  escape?: Escape;
  /** The field that carries the message. */
  body?: BytesField;
}

/** By name: the numbers, and the bytes without their terminators. */
export type Values = Map<string, bigint | Buffer>;

/** Each field as it is on the wire. */
export type Pieces = Map<Field, Buffer>;

/** A field's bytes without its terminator. */
export function contentOf({ until }: Field, piece: Buffer): Buffer {
  return until ? piece.subarray(0, -until.length) : piece;
}

export function joinPieces(fields: readonly Field[], pieces: Pieces): Buffer {
  return Buffer.concat(fields.flatMap((field) => pieces.get(field) ?? []));
}

/** The fixed fields after `field`, in bytes. */
export function sizeAfter({ fields }: Shape, field: Field): number {
  return fields.slice(fields.indexOf(field) + 1).reduce((sum, { size = 0 }) => sum + size, 0);
}
