import { createRequire } from 'node:module';
import { nearest, Problem } from '../../core/problem.ts';

export interface Checksum {
  /** In bytes. */
  size: number;
  of(bytes: Buffer): bigint;
}

export interface Crc {
  width: number;
  poly: number;
  init: number;
  refin: boolean;
  refout: boolean;
  xorout: number;
}

/** Gives the CRC in hex. */
type CrcFunction = (bytes: Uint8Array) => string;

// Loaded on first use, since most runs have no description.
const require = createRequire(import.meta.url);

const fromLibrary = (crc: CrcFunction): Checksum => ({
  size: Math.ceil(crc(Buffer.alloc(0)).length / 2),
  of: (bytes) => BigInt(`0x${crc(bytes)}`),
});

export function customCrc(parameters: Crc): Checksum {
  const { createModel }: { createModel(parameters: Crc): CrcFunction } = require('js-crc');
  return fromLibrary(createModel(parameters));
}

const total = (bytes: Buffer): bigint => BigInt(bytes.reduce((sum, byte) => sum + byte, 0));

const summed = (size: number, finish = (sum: bigint): bigint => sum): Checksum => ({
  size,
  of: (bytes) => BigInt.asUintN(8 * size, finish(total(bytes))),
});

/** A running sum in the low half, and the sum of those sums in the high half. */
const twoSums = (size: number, modulus: number, start: number): Checksum => ({
  size,
  of(bytes) {
    let [low, high] = [start, 0];
    for (const byte of bytes) {
      low = (low + byte) % modulus;
      high = (high + low) % modulus;
    }
    return BigInt(high * 16 ** size + low);
  },
});

const xor: Checksum = { size: 1, of: (bytes) => BigInt(bytes.reduce((sum, byte) => sum ^ byte, 0)) };

/** `size` is that of the field, which a plain sum fills. */
const sums = (size: number): Record<string, Checksum> => ({
  sum: summed(size),
  sum8: summed(1),
  sum16: summed(2),
  sum32: summed(4),
  'sum-inverted': summed(size, (sum) => ~sum),
  lrc: summed(size, (sum) => -sum),
  xor,
  xor8: xor,
  fletcher8: twoSums(2, 256, 0),
  fletcher16: twoSums(2, 255, 0),
  adler32: twoSums(4, 65_521, 1),
});

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');

/** A sum, or a CRC by its name or an alias in the CRC catalogue. Case and punctuation do not matter. */
export function namedChecksum(name: string, size: number): Checksum {
  const isNamed = ([other]: [string, unknown]): boolean => plain(other) === plain(name);
  const sum = Object.entries(sums(size)).find(isNamed);
  if (sum) return sum[1];
  const catalogue: Record<string, CrcFunction> = require('js-crc/models');
  const crc = Object.entries(catalogue).find(isNamed);
  if (crc) return fromLibrary(crc[1]);
  const likely = nearest(name, [...Object.keys(sums(size)), ...Object.keys(catalogue)])?.replaceAll('_', '-');
  const help = likely
    ? `Did you mean "${likely}"?`
    : `Use a name from the CRC catalogue, such as "CRC-16/MODBUS", { width, poly }, or one of: ${Object.keys(sums(size)).join(', ')}.`;
  throw new Problem(`unknown checksum "${name.slice(0, 80)}". ${help}`);
}
