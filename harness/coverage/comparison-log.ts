import { types } from 'node:util';
import { COMPARING_METHODS, part } from './searches.ts';

export type Operand = number | bigint | string | Uint8Array;
type Entry = { left: Operand; right: Operand; time: number };

/** A site keeps this many of its first pairs, and as many of its last. */
const EACH_END = 8;
const MOST_PAIRS = 512;
const LONGEST = 128;

function isOperand(value: unknown): value is Operand {
  if (typeof value === 'number') return !Number.isNaN(value);
  return typeof value === 'string' || typeof value === 'bigint' || types.isUint8Array(value);
}

function same(a: Operand, b: Operand): boolean {
  return typeof a === 'object' && typeof b === 'object' ? Buffer.compare(a, b) === 0 : a === b;
}

const hasLength = (value: Operand): value is string | Uint8Array => ['string', 'object'].includes(typeof value);

/** Where two long values begin to differ, which is the part worth keeping. */
function windowStart(left: Operand, right: Operand): number {
  if (!hasLength(left) || !hasLength(right) || Math.max(left.length, right.length) <= LONGEST) return 0;
  let at = 0;
  while (at < left.length && left[at] === right[at]) at++;
  return Math.max(0, at - LONGEST / 2);
}

/** Bytes are copied, because the subject may reuse them. */
function kept(value: Operand, start: number): Operand {
  if (!hasLength(value)) return value;
  const piece = part(value, start, start + LONGEST);
  return typeof piece === 'string' ? piece : Buffer.from(piece);
}

const keyOf = (value: Operand): string =>
  `${typeof value} ${typeof value === 'object' ? Buffer.from(value).toString('hex') : value}`;

/** The unequal pairs that each site has compared. */
export class ComparisonLog {
  readonly #sites = new Map<number, Entry[]>();
  #time = 0;

  /** What probes call: with the sides of an operator, or with a method's receiver, first argument, name and other arguments. */
  readonly report = (site: number, left: unknown, right: unknown, method?: string, ...rest: unknown[]): void => {
    if (method === undefined) {
      this.#add(site, left, right);
      return;
    }
    const pairs = COMPARING_METHODS.get(method)?.(left, right, rest) ?? [];
    // Each key of a table counts as a site, as each label of a switch does.
    for (const [index, pair] of pairs.entries()) this.#add(site + index / pairs.length, ...pair);
  };

  #add(site: number, a: unknown, b: unknown): void {
    if (!isOperand(a) || !isOperand(b) || same(a, b)) return;
    const start = windowStart(a, b);
    const entry = { left: kept(a, start), right: kept(b, start), time: this.#time++ };
    const entries = this.#sites.get(site) ?? [];
    if (!entries.length) this.#sites.set(site, entries);
    const known = entries.findIndex(({ left, right }) => same(left, entry.left) && same(right, entry.right));
    if (known >= 0) entries.splice(known, 1);
    else if (entries.length === 2 * EACH_END) entries.splice(EACH_END, 1);
    entries.push(entry);
  }

  /** Distinct pairs, the latest last. When there are too many, every site's last pair comes before any site's others. */
  pairs(): [Operand, Operand][] {
    const ranked = [...this.#sites.values()]
      .flatMap((entries) =>
        entries.map((entry, index) => ({ ...entry, rank: Math.min(index + 0.5, entries.length - 1 - index) })),
      )
      .sort((a, b) => a.rank - b.rank || b.time - a.time);
    const chosen = new Map<string, Entry>();
    for (const entry of ranked) {
      if (chosen.size === MOST_PAIRS) break;
      const left = keyOf(entry.left);
      const key = `${left.length} ${left}${keyOf(entry.right)}`;
      if (!chosen.has(key)) chosen.set(key, entry);
    }
    return [...chosen.values()].sort((a, b) => a.time - b.time).map(({ left, right }) => [left, right]);
  }
}
