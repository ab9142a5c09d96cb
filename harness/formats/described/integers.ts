// The ways in which a number is written.
import { unknown } from '../../core/problem.ts';

export interface IntegerCoding {
  kind: 'binary' | 'varint' | 'decimal';
  /** In bytes, if every number takes as many. */
  size?: number;
  least: bigint;
  most: bigint;
  /** The first number of each width, or with a new highest byte or sign bit. */
  steps: bigint[];
  write(value: bigint): Buffer;
  read(bytes: Buffer): bigint;
}

const powers = (base: bigint, count: number): bigint[] =>
  Array.from({ length: count }, (_, index) => base ** BigInt(index + 1));

function binary(bits: number, signed: boolean, little: boolean): IntegerCoding {
  const ordered = (bytes: Buffer): Buffer => (little ? Buffer.from(bytes).reverse() : bytes);
  const half = 2n ** BigInt(bits - 1);
  return {
    kind: 'binary',
    size: bits / 8,
    least: signed ? -half : 0n,
    most: (signed ? half : 2n * half) - 1n,
    steps: [...powers(256n, bits / 8).flatMap((power) => [power / 2n, power]), 2n ** 53n + 1n],
    write(value) {
      const digits = BigInt.asUintN(bits, value).toString(16);
      return ordered(Buffer.from(digits.padStart(bits / 4, '0'), 'hex'));
    },
    read(bytes) {
      const value = BigInt(`0x${ordered(bytes).toString('hex')}`);
      return signed ? BigInt.asIntN(bits, value) : value;
    },
  };
}

const varint: IntegerCoding = {
  kind: 'varint',
  least: 0n,
  most: 2n ** 64n - 1n,
  steps: [...powers(128n, 9), 2n ** 31n, 2n ** 32n],
  write(value) {
    const bytes: number[] = [];
    let rest = value;
    for (; rest > 127n; rest /= 128n) bytes.push(Number(rest % 128n) + 128);
    return Buffer.from([...bytes, Number(rest)]);
  },
  read: (bytes) => bytes.reduceRight((value, byte) => value * 128n + BigInt(byte % 128), 0n),
};

function decimal(size: number | undefined): IntegerCoding {
  return {
    kind: 'decimal',
    size,
    least: 0n,
    most: size ? 10n ** BigInt(size) - 1n : BigInt(Number.MAX_SAFE_INTEGER),
    steps: [...powers(10n, 10), 2n ** 31n, 2n ** 32n],
    write: (value) => Buffer.from(String(value).padStart(size ?? 0, '0')),
    // The leading digits. Forty are past every limit, and more would only cost time.
    read: (bytes) => BigInt(/^0*(\d{0,40})/.exec(bytes.toString('latin1'))?.[1] || 0),
  };
}

const WIDE = [16, 24, 32, 40, 48, 56, 64].flatMap((bits) => [`${bits}be`, `${bits}le`]);
const NAMES = [...['u', 'i'].flatMap((sign) => ['8', ...WIDE].map((rest) => sign + rest)), 'varint', 'decimal'];

/** `digits` fixes the width of a decimal. */
export function integerCoding(name: string, digits?: number): IntegerCoding {
  if (!NAMES.includes(name)) throw unknown('integer type', name, NAMES);
  if (name === 'varint') return varint;
  if (name === 'decimal') return decimal(digits);
  return binary(Number.parseInt(name.slice(1), 10), name[0] === 'i', name.endsWith('le'));
}
