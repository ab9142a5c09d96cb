// Checks one field of a description.
import { fromHex } from '../../core/bytes.ts';
import { at, isRecord, Problem, unknown, wanted } from '../../core/problem.ts';
import { type Checksum, customCrc, namedChecksum } from './checksums.ts';
import { integerCoding } from './integers.ts';
import type { BytesField, ConstantField, Field, IntegerField, Quantity } from './shape.ts';

export type Written = Record<string, unknown>;

/** Finds fields by name. It is asked only once they all exist, so the answer comes through `use`. */
export type Refer = (key: string, names: unknown, use: (fields: Field[]) => void) => void;

const LARGEST_SIZE = 2 ** 20;
const NUMBER_KEYS = ['values', 'min', 'max', 'sizeOf', 'adjust'];
const FIELD_KEYS = ['name', 'hex', 'text', 'int', 'bits', 'checksum', 'of', 'size', 'until', ...NUMBER_KEYS];

export function checkKeys(written: Written, known: readonly string[]): void {
  for (const key of Object.keys(written)) if (!known.includes(key)) throw unknown('key', key, known);
}

function allowOnly(written: Written, what: string, keys: readonly string[]): void {
  const stray = Object.keys(written).find((key) => written[key] !== undefined && key !== 'name' && !keys.includes(key));
  if (stray) throw new Problem(`"${stray}" does not go with ${what}`);
}

export function nameOf({ name }: Written): string {
  if (typeof name !== 'string' || !name.trim()) throw new Problem(`name: ${wanted('a name', name).message}`);
  return name;
}

function integerIn(value: unknown, least: bigint | number, most: bigint | number): bigint {
  const whole =
    typeof value === 'bigint' ||
    Number.isSafeInteger(value) ||
    (typeof value === 'string' && /^(-?\d{1,40}|0x[0-9a-f]{1,32})$/i.test(value));
  const integer = whole ? BigInt(value as string) : undefined;
  if (integer !== undefined && integer >= least && integer <= most) return integer;
  const unsafe = Number.isInteger(value) && !whole ? ', as a bigint or a string past 2^53' : '';
  throw wanted(`a whole number from ${least} to ${most}${unsafe}`, value);
}

function optional<T>(written: Written, key: string, read: (value: unknown) => T): T | undefined {
  return written[key] === undefined ? undefined : at(key, () => read(written[key]));
}

function someBytes(value: unknown, read: (text: string) => Buffer): Buffer {
  const bytes = typeof value === 'string' ? read(value) : undefined;
  if (!bytes?.length) throw wanted('a string of at least one byte', value);
  return bytes;
}

const terminator = (value: unknown): Buffer =>
  isRecord(value) && 'hex' in value
    ? someBytes(value.hex, fromHex)
    : someBytes(isRecord(value) ? value.text : value, Buffer.from);

function quantity(written: Written, least: bigint, most: bigint, refer: Refer): Quantity {
  const inRange = (value: unknown): bigint => integerIn(value, least, most);
  const result: Quantity = {
    name: nameOf(written),
    least,
    most,
    min: optional(written, 'min', inRange),
    max: optional(written, 'max', inRange),
    values: optional(written, 'values', (list) => {
      if (!Array.isArray(list) || !list.length) throw wanted('a list of numbers', list);
      return list.map(inRange);
    }),
    adjust: optional(written, 'adjust', (value) => integerIn(value, -LARGEST_SIZE, LARGEST_SIZE)) ?? 0n,
  };
  const { min = least, max = most } = result;
  if (min > max) throw new Problem('"min" is over "max"');
  if (result.values?.some((value) => value < min || value > max))
    throw new Problem('"values" has a number outside "min" and "max"');
  if (written.sizeOf !== undefined)
    refer('sizeOf', written.sizeOf, (fields) => Object.assign(result, { sizeOf: fields }));
  else if (written.adjust !== undefined) throw new Problem('"adjust" needs "sizeOf"');
  return result;
}

function bitFields(list: unknown, bits: number, refer: Refer): Quantity[] {
  if (!Array.isArray(list) || !list.every(isRecord)) throw wanted('a list of { name, width }', list);
  let left = bits;
  const quantities = list.map((written, index) =>
    at(typeof written.name === 'string' ? `"${written.name}"` : `[${index}]`, () => {
      checkKeys(written, ['name', 'width', ...NUMBER_KEYS]);
      const width = Number(at('width', () => integerIn(written.width, 1, bits)));
      left -= width;
      return { width, shift: BigInt(left), part: quantity(written, 0n, 2n ** BigInt(width) - 1n, refer) };
    }),
  );
  if (left) throw new Problem(`the widths add up to ${bits - left}, and the integer has ${bits} bits`);
  return quantities.map(({ part, ...place }) => Object.assign(part, { bits: place }));
}

function checksumOf(written: unknown, size: number): Checksum {
  if (typeof written === 'string') return namedChecksum(written, size);
  if (!isRecord(written)) throw wanted('a name, or { width, poly, init, refin, refout, xorout }', written);
  checkKeys(written, ['width', 'poly', 'init', 'refin', 'refout', 'xorout']);
  const width = Number(at('width', () => integerIn(written.width, 3, 32)));
  const word = (value: unknown): number => Number(integerIn(value, 0, 2 ** width - 1));
  const flag = (value: unknown): boolean => {
    if (typeof value !== 'boolean') throw wanted('true or false', value);
    return value;
  };
  const refin = optional(written, 'refin', flag) ?? false;
  return customCrc({
    width,
    poly: at('poly', () => word(written.poly)),
    init: optional(written, 'init', word) ?? 0,
    refin,
    refout: optional(written, 'refout', flag) ?? refin,
    xorout: optional(written, 'xorout', word) ?? 0,
  });
}

function integerField(written: Written, earlier: readonly Field[], refer: Refer): IntegerField {
  const digits = optional(written, 'size', (value) => Number(integerIn(value, 1, 20)));
  const coding = at('int', () => integerCoding(String(written.int), digits));
  const { size, least, most } = coding;
  const field: IntegerField = { kind: 'integer', name: nameOf(written), size, coding, quantities: [], reveals: [] };
  const special = ['bits', 'checksum'].find((key) => written[key] !== undefined);
  if (!special) {
    const extent = coding.kind !== 'decimal' ? [] : digits ? ['size'] : ['until'];
    allowOnly(written, digits && extent.length ? '"size"' : `"${written.int}"`, ['int', ...NUMBER_KEYS, ...extent]);
    field.until = optional(written, 'until', terminator);
    field.quantities = [quantity(written, least, most, refer)];
    return field;
  }
  if (!size || least < 0n || (special === 'bits' && coding.kind !== 'binary'))
    throw new Problem(`"${special}" needs an unsigned integer of a fixed size`);
  if (special === 'bits') {
    allowOnly(written, '"bits"', ['int', 'bits']);
    field.quantities = at('bits', () => bitFields(written.bits, 8 * size, refer));
    return field;
  }
  allowOnly(written, '"checksum"', ['int', 'checksum', 'of', ...(coding.kind === 'decimal' ? ['size'] : [])]);
  const algorithm = at('checksum', () => checksumOf(written.checksum, size));
  if (256n ** BigInt(algorithm.size) - 1n > most)
    throw new Problem(`the checksum has ${algorithm.size} bytes, which "${written.int}" cannot hold`);
  const names = written.of ?? earlier.map(({ name }) => name);
  refer('of', names, (covers) => Object.assign(field, { checksum: { algorithm, covers } }));
  return field;
}

function constantField(written: Written, key: 'hex' | 'text'): ConstantField {
  allowOnly(written, `"${key}"`, [key]);
  const bytes = at(key, () => someBytes(written[key], key === 'hex' ? fromHex : Buffer.from));
  return { kind: 'constant', name: nameOf(written), size: bytes.length, bytes, reveals: [] };
}

function bytesField(written: Written): BytesField {
  if (written.size === undefined) allowOnly(written, 'a field without "int"', ['until', 'min', 'max']);
  else allowOnly(written, '"size" and no "int"', ['size']);
  const count = (most: number) => (value: unknown) => Number(integerIn(value, 0, most));
  const size = optional(written, 'size', (value) => Number(integerIn(value, 1, LARGEST_SIZE)));
  const min = optional(written, 'min', count(LARGEST_SIZE)) ?? size ?? 0;
  const max = optional(written, 'max', count(Number.MAX_SAFE_INTEGER)) ?? size;
  if (min > (max ?? min)) throw new Problem('"min" is over "max"');
  const until = optional(written, 'until', terminator);
  return { kind: 'bytes', name: nameOf(written), size, until, min, max, reveals: [] };
}

export function compileField(written: unknown, earlier: readonly Field[], refer: Refer): Field {
  if (!isRecord(written)) throw wanted('a field, such as { name, int }', written);
  checkKeys(written, FIELD_KEYS);
  if (written.hex !== undefined) return constantField(written, 'hex');
  if (written.text !== undefined) return constantField(written, 'text');
  return written.int === undefined ? bytesField(written) : integerField(written, earlier, refer);
}
