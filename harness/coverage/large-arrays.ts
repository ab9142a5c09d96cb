// V8 fills an array of up to 2^25 holes when it is made, which can take a tenth of a second. A decoder that reserves
// what its input announces would spend a whole search on that, so most such arrays are made sparse, which means the same.

import { fuel } from './fuel.ts';

const SPARSE_FROM = 2 ** 15;
const FILLED_UP_TO = 2 ** 25;
let made = 0;

// A function, because it is called with `new` too.
function reserve(size: unknown): unknown[] {
  if (typeof size === 'number' && size < 2 ** 32) fuel.reserving(8 * size);
  const large = Number.isInteger(size) && Number(size) > SPARSE_FROM && Number(size) <= FILLED_UP_TO;
  // Ever fewer are made in full, so that running out of memory can still be seen.
  if (!large || Number.isInteger(Math.log2(++made) / 2)) return new Array(size);
  const sparse: unknown[] = [];
  sparse[Number(size) - 1] = undefined;
  Reflect.deleteProperty(sparse, Number(size) - 1);
  return sparse;
}

/** What to call in place of `callee`, which the subject knows as `Array`. */
export function arrayMaker(callee: unknown): unknown {
  return callee === Array ? reserve : callee;
}
