// A frame as plain data. Strings are typed loosely enough that a description held in a variable, or read from JSON, fits.

type Suggested<T extends string> = T | (string & {});

/** `varint` is protobuf's, and `decimal` is ASCII digits. */
export type IntegerType = Suggested<
  'u8' | 'i8' | `${'u' | 'i'}${16 | 24 | 32 | 40 | 48 | 56 | 64}${'be' | 'le'}` | 'varint' | 'decimal'
>;

/** A string, in decimal or with `0x`, holds what a number cannot. */
export type WrittenInteger = number | bigint | string;

/** A CRC in the terms of the CRC catalogue. */
export interface CrcParameters {
  width: number;
  poly: WrittenInteger;
  init?: WrittenInteger;
  refin?: boolean;
  /** The default is `refin`. */
  refout?: boolean;
  xorout?: WrittenInteger;
}

/** What may be said of a number. Limits are inclusive, and apply to the number as it is written. */
export interface NumberRules {
  values?: readonly WrittenInteger[];
  min?: WrittenInteger;
  max?: WrittenInteger;
  /** It is the size of these fields together, in bytes. */
  sizeOf?: string | readonly string[];
  /** What is added to that size to give the number. */
  adjust?: number;
}

export interface BitField extends NumberRules {
  name: string;
  width: number;
}

/** A constant (`hex` or `text`), a number (`int`), or else bytes. For bytes, `min` and `max` limit the size. */
export interface FieldDescription extends NumberRules {
  name: string;
  hex?: string;
  text?: string;
  int?: IntegerType;
  /** The parts of an unsigned `int`, the most significant first. */
  bits?: readonly BitField[];
  checksum?: string | CrcParameters;
  /** The fields that the checksum covers. The default is all before it. */
  of?: string | readonly string[];
  /** The fixed size of bytes, or the fixed number of a decimal's digits. */
  size?: number;
  /** The text or bytes that end the field. They are no part of its value. */
  until?: string | { hex: string };
}

/** A frame, field by field. The model, the generators, the cuts and the repair of checksums follow from it. */
export interface Description {
  name: string;
  summary?: string;
  /** A field, for its bytes; a list of fields, for an object; or left out, for the whole frame. */
  emit?: string | readonly string[];
  /** The frame is escaped as a whole, and travels between flags. */
  escape?: Suggested<'slip' | 'hdlc' | 'cobs'>;
  fields: readonly FieldDescription[];
}
