/** A value as it travels. Bytes are hex; a 64-bit integer, and a float that JSON cannot hold, are decimal text. */
export type Value = string | number | boolean | null;

/** One call in a script for a buffer. Buffers go by names. */
export interface Operation {
  op: string;
  /** The buffer that it is called on. */
  on?: string;
  /** A second buffer, which is the first argument. */
  with?: string;
  args?: readonly Value[];
  /** The name for the buffer that it returns. */
  as?: string;
  /** A golden script's result, which replaces the model's. */
  expect?: Value;
  throws?: boolean;
}

export type Script = readonly Operation[];

/** The name of the buffer that a script makes after `ordinal` others. */
export const nameFor = (ordinal: number): string => (ordinal < 26 ? String.fromCharCode(97 + ordinal) : `b${ordinal}`);
