import { decodeNumber, encodeNumber } from '../numbers.ts';
import { bytesOf, type Rule } from './state.ts';
import { onRange } from './text.ts';

function swap(width: number): Rule {
  const type = { name: '', width, kind: 'signed', little: false } as const;
  return ({ args }) => ({ value: decodeNumber(type, encodeNumber(type, args[0] as number | string).reverse()) });
}

function table(bytes: Buffer): string {
  const rule = `+--------+${'-'.repeat(49)}+${'-'.repeat(16)}+`;
  const columns = [...'0123456789abcdef'].map((digit) => `  ${digit}`).join('');
  const lines = [`         +${'-'.repeat(49)}+`, `         |${columns} |`, rule];
  for (let start = 0; start < bytes.length; start += 16) {
    const row = [...bytes.subarray(start, start + 16)];
    const digits = row.map((byte) => ` ${byte.toString(16).padStart(2, '0')}`).join('');
    const letters = row.map((byte) => (byte < 0x20 || byte > 0x7e ? '.' : String.fromCharCode(byte))).join('');
    lines.push(`|${start.toString(16).padStart(8, '0')}|${digits.padEnd(49)}|${letters.padEnd(16)}|`);
  }
  return [...lines, rule].join('\n');
}

/** Byte order and hex. */
export const CONVERSIONS: Record<string, Rule> = {
  swapShort: swap(2),
  swapMedium: swap(3),
  swapInt: swap(4),
  swapLong: swap(8),
  decodeHexDump: ({ args }) => ({ value: args[0] }),
  decodeHexByte: ({ args }) => (args[0] ? { value: Buffer.from(bytesOf(args[0])).readInt8(0) } : undefined),
  hexDumpRange: (call) => onRange(call, (bytes) => ({ value: bytes.toString('hex') })),
  prettyHexDump: (call) => onRange(call, (bytes) => ({ value: table(bytes) })),
};
