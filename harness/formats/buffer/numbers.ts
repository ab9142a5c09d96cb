import type { Value } from '../../core/script.ts';

export interface NumberType {
  /** As it ends a method's name, such as `UnsignedShortLE`. */
  name: string;
  width: number;
  kind: 'signed' | 'unsigned' | 'float';
  little: boolean;
}

const INTEGERS = { Byte: 1, Short: 2, Medium: 3, Int: 4, Long: 8 };

function inBothOrders(name: string, width: number, kind: NumberType['kind']): NumberType[] {
  const big = { name, width, kind, little: false };
  return width === 1 ? [big] : [big, { name: `${name}LE`, width, kind, little: true }];
}

export const NUMBER_TYPES: readonly NumberType[] = [
  ...Object.entries(INTEGERS).flatMap(([name, width]) => [
    ...inBothOrders(name, width, 'signed'),
    ...(width < 8 ? inBothOrders(`Unsigned${name}`, width, 'unsigned') : []),
  ]),
  ...inBothOrders('Float', 4, 'float'),
  ...inBothOrders('Double', 8, 'float'),
];

export function numberValue(number: number): Value {
  if (Object.is(number, -0)) return '-0';
  return Number.isFinite(number) ? number : String(number);
}

export function decodeNumber({ width, kind, little }: NumberType, stored: readonly number[]): Value {
  const bytes = little ? stored.toReversed() : stored;
  if (kind === 'float') {
    const view = new DataView(Uint8Array.from(bytes).buffer);
    return numberValue(width === 4 ? view.getFloat32(0) : view.getFloat64(0));
  }
  const unsigned = bytes.reduce((sum, byte) => sum * 256n + BigInt(byte), 0n);
  const value = kind === 'signed' ? BigInt.asIntN(8 * width, unsigned) : unsigned;
  return width === 8 ? String(value) : Number(value);
}

/** An integer keeps its low bits. */
export function encodeNumber({ width, kind, little }: NumberType, value: number | string): number[] {
  const view = new DataView(new ArrayBuffer(8));
  if (kind !== 'float') view.setBigInt64(0, BigInt(value));
  else if (width === 4) view.setFloat32(4, Number(value));
  else view.setFloat64(0, Number(value));
  const bytes = [...new Uint8Array(view.buffer, 8 - width)];
  return little ? bytes.reverse() : bytes;
}
