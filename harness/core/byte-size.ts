// Amounts of bytes, as people write and read them.
import { grouped } from './figures.ts';
import { wanted } from './problem.ts';

export const KIB = 2 ** 10;
export const MIB = 2 ** 20;
const UNITS: Record<string, number> = { '': 1, b: 1, kb: 1e3, mb: 1e6, kib: KIB, mib: MIB };
const LARGEST_LIMIT = 256 * MIB;

/** A number of bytes, or a text such as `64KiB`. */
export function byteLimit(written: unknown): number {
  const [, digits, unit = ''] = /^\s*(\d+(?:\.\d+)?)\s*([a-z]*)\s*$/i.exec(String(written)) ?? [];
  const bytes = Math.round(Number(digits) * UNITS[unit.toLowerCase()]);
  if (!(bytes >= 1 && bytes <= LARGEST_LIMIT))
    throw wanted('a size of up to 256MiB, such as 4096, "64KiB" or "10MiB"', written);
  return bytes;
}

export function showSize(bytes: number): string {
  if (bytes < 10 * KIB) return `${grouped(bytes)} bytes`;
  return bytes < MIB
    ? `${Math.round(bytes / KIB)} KiB`
    : `${Number((bytes / MIB).toFixed(bytes < 10 * MIB ? 1 : 0))} MiB`;
}
