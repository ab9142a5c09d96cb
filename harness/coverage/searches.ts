// What a call such as `chunk.indexOf(magic)` or `handlers.get(type)` compares. Calls are watched where
// instrumented code makes them, so no built-in is patched and the harness's own calls are never seen.
import { types } from 'node:util';

type Sequence = string | Uint8Array;
/** The pairs that a call compares. It may be anybody's method of that name, so nothing is assumed or called. */
type Reading = (receiver: unknown, first: unknown, rest: unknown[]) => [unknown, unknown][];

const MOST_KEYS = 64;

const isSequence = (value: unknown): value is Sequence => typeof value === 'string' || types.isUint8Array(value);
const offset = (value: unknown): number | undefined => (typeof value === 'number' ? value : undefined);

/** A part of a string, or a view of bytes. */
export function part(whole: Sequence, start?: number, end?: number): Sequence {
  return typeof whole === 'string' ? whole.slice(start, end) : view(whole).subarray(start, end);
}

function view({ buffer, byteOffset, byteLength }: Uint8Array): Buffer {
  // A detached buffer has no length, and cannot be viewed.
  return byteLength ? Buffer.from(buffer, byteOffset, byteLength) : Buffer.alloc(0);
}

function missedKeys(keys: Iterable<unknown>, wanted: unknown): [unknown, unknown][] {
  const listed: unknown[] = [];
  for (const key of keys) if (key === wanted || listed.push(key) > MOST_KEYS) return [];
  return listed.map((key) => [wanted, key]);
}

const lookUp: Reading = (table, key) => {
  if (types.isMap(table)) return missedKeys(Map.prototype.keys.call(table), key);
  return types.isSet(table) ? missedKeys(Set.prototype.keys.call(table), key) : [];
};

const startsWith: Reading = (text, start, [from]) =>
  isSequence(text) && isSequence(start) ? [[part(part(text, offset(from)), 0, start.length), start]] : [];

const endsWith: Reading = (text, end, [to]) =>
  isSequence(text) && isSequence(end) && end.length ? [[part(part(text, 0, offset(to)), -end.length), end]] : [];

/** A search that fails is paired with what stood where it began. */
const search: Reading = (haystack, needle, [from]) => {
  if (!types.isProxy(haystack) && Array.isArray(haystack))
    return missedKeys(Array.prototype.values.call(haystack), needle);
  if (!isSequence(haystack)) return [];
  const rest = part(haystack, offset(from));
  if (typeof rest === 'string')
    return typeof needle === 'string' && !rest.includes(needle) ? startsWith(rest, needle, []) : [];
  if (typeof needle === 'number') return rest.includes(needle) ? [] : [[rest[0], needle]];
  const bytes = typeof needle === 'string' ? Buffer.from(needle) : needle;
  return types.isUint8Array(bytes) && !view(rest).includes(view(bytes)) ? startsWith(rest, bytes, []) : [];
};

const compare: Reading = (source, target, rest) => {
  if (!isSequence(target)) return [];
  // Buffer.compare(a, b) and its like.
  if (!isSequence(source)) return [[target, rest[0]]];
  const [targetStart, targetEnd, sourceStart, sourceEnd] = rest.map(offset);
  return [[part(source, sourceStart, sourceEnd), part(target, targetStart, targetEnd)]];
};

export const COMPARING_METHODS: ReadonlyMap<string, Reading> = new Map(
  Object.entries({
    get: lookUp,
    has: lookUp,
    startsWith,
    endsWith,
    includes: search,
    indexOf: search,
    lastIndexOf: search,
    equals: compare,
    compare,
    timingSafeEqual: compare,
  }),
);
