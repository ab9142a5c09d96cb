import { wanted } from '../../core/problem.ts';

function quantity(written: unknown, units: Record<string, number>): number {
  const [, digits, unit] = /^\s*(\d+(?:\.\d+)?)\s*([a-z]*)\s*$/i.exec(String(written)) ?? [];
  return Math.round(Number(digits) * units[unit?.toLowerCase()]);
}

/** Milliseconds. On the command line a bare number would be anyone's guess, so only a config may leave the unit out. */
export function duration(written: unknown): number {
  const ms =
    typeof written === 'number' ? written : quantity(written, { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 });
  if (!(ms >= 50 && ms < 2 ** 31))
    throw wanted('a time of at least 50ms with its unit, such as 500ms, 30s or 2m', written);
  return Math.round(ms);
}

/** MiB. */
export function memorySize(written: unknown): number {
  const size = quantity(written, { '': 1, m: 1, mb: 1, mib: 1, g: 1024, gb: 1024, gib: 1024 });
  if (!(size >= 64 && size <= 2 ** 20)) throw wanted('a size of at least 64MiB, such as 256MiB or 2GiB', written);
  return size;
}

export function wholeNumber(written: unknown, least: number, most = Number.MAX_SAFE_INTEGER): number {
  const value = typeof written === 'string' && /^\s*-?\d+\s*$/.test(written) ? Number(written) : written;
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= least && value <= most) return value;
  const range =
    most < Number.MAX_SAFE_INTEGER
      ? ` from ${least} to ${most}`
      : least > Number.MIN_SAFE_INTEGER
        ? ` of at least ${least}`
        : '';
  throw wanted(`a whole number${range}`, written);
}

export function effort(written: unknown): number {
  const value = typeof written === 'number' ? written : Number(written);
  if (!(value >= 0.01 && value <= 10_000)) throw wanted('a number from 0.01 to 10000', written);
  return value;
}

/** Which shard this is, from 1, and how many there are. */
export interface Share {
  index: number;
  count: number;
}

export function share(written: unknown): Share {
  const [index, count] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(String(written))?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count && count <= 1000))
    throw wanted('i/n with i from 1 to n, and n up to 1000, such as 2/4', written);
  return { index, count };
}
