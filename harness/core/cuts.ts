import { chunksOf, type Delivery } from './case.ts';
import type { Span } from './format.ts';
import type { Random } from './random.ts';

/** More chunks than this would measure a subject's speed, which is not these checks' job. */
const MOST_CHUNKS = 4096;
const UNIFORM_SIZES = [2, 3, 5, 7, 16, 64, 255, 1024, 1460, 4096, 16_384, 65_536];

/** Cuts at the given offsets, in any order. Those outside the input are left out. */
export function cutAt(length: number, offsets: readonly number[]): Delivery {
  const ends: number[] = [];
  for (const offset of Int32Array.from(offsets).sort()) {
    if (offset > (ends.at(-1) ?? 0) && offset < length && ends.length < MOST_CHUNKS) ends.push(offset);
  }
  if (length) ends.push(length);
  return { ends };
}

export function uniform(length: number, size: number): Delivery {
  const ends: number[] = [];
  for (let end = size; end < length && ends.length < MOST_CHUNKS; end += size) ends.push(end);
  if (length) ends.push(length);
  return { ends };
}

/** All 2ⁿ⁻¹ ways to cut `length` bytes, the whole input first. */
export function* partitions(length: number): Iterable<Delivery> {
  if (length === 0) yield { ends: [] };
  for (let mask = 0; length > 0 && mask < 2 ** (length - 1); mask++) {
    const ends: number[] = [];
    for (let offset = 1; offset < length; offset++) if (mask & (1 << (offset - 1))) ends.push(offset);
    ends.push(length);
    yield { ends };
  }
}

/** An empty chunk at `offset`. */
export function emptyAt(length: number, offset: number): Delivery {
  return { ends: [...(offset > 0 ? [offset] : []), offset, ...(offset < length ? [length] : [])] };
}

export function scattered(length: number, random: Random): Delivery {
  const cuts = 1 + random.below(random.oneIn(4) ? 16 : 4);
  return cutAt(
    length,
    Array.from({ length: cuts }, () => random.below(length)),
  );
}

/** The offsets at which cuts hurt: in and around each header and trailer. */
export function hotspots(length: number, spans: readonly Span[]): number[] {
  const offsets = new Set<number>();
  for (const span of spans.length > 8 ? [...spans.slice(0, 4), ...spans.slice(-4)] : spans) {
    for (let offset = span.start - 1; offset <= Math.min(span.bodyStart + 1, span.start + 24); offset++)
      offsets.add(offset);
    for (let offset = Math.max(span.bodyEnd - 1, span.end - 24); offset <= span.end; offset++) offsets.add(offset);
  }
  return [...offsets].filter((offset) => offset > 0 && offset < length);
}

/** The cuts that real networks make of a long input. */
export function* networkCuts(length: number, spans: readonly Span[], random: Random): Iterable<Delivery> {
  yield cutAt(length, []);
  for (const size of [1024, 1460, random.pick(UNIFORM_SIZES), 1 + random.below(Math.min(length, 3000))]) {
    if (size < length && length / size <= MOST_CHUNKS) yield uniform(length, size);
  }
  yield cutAt(length, [1]);
  yield cutAt(length, [length - 1]);
  yield cutAt(length, hotspots(length, spans));
  yield scattered(length, random);
  yield { ...scattered(length, random), view: true };
}

/** A few cuts, for checks whose subject is the input itself. */
export function* someCuts(length: number, random: Random): Iterable<Delivery> {
  yield cutAt(length, []);
  if (length < 2) return;
  if (length <= 64) yield uniform(length, 1);
  yield { ends: [1 + random.below(length - 1), length] };
  yield scattered(length, random);
}

/** Every strategy that suits the input's size. `other` is an input for a second decoder. `pairs` adds every two cuts. */
export function* allCuts(
  length: number,
  spans: readonly Span[],
  other: Buffer,
  random: Random,
  pairs = true,
): Iterable<Delivery> {
  const hot = hotspots(length, spans);
  if (length <= (pairs ? 8 : 4)) {
    yield* partitions(length);
  } else {
    yield cutAt(length, []);
    // Among these is 1/n−1.
    if (length <= 160) for (let cut = 1; cut < length; cut++) yield { ends: [cut, length] };
    else
      for (const cut of [1, ...hot, ...Array.from({ length: 16 }, () => 1 + random.below(length - 1))])
        yield { ends: [cut, length] };
    if (length <= MOST_CHUNKS) yield uniform(length, 1);
    for (const size of UNIFORM_SIZES) if (size < length && length / size <= MOST_CHUNKS) yield uniform(length, size);
    // TLS splits every record 1/n−1. Then a frame to a chunk, and that with the last byte late.
    yield cutAt(
      length,
      spans.flatMap((span) => [span.start, span.start + 1]),
    );
    for (const shift of [0, -1, 1])
      yield cutAt(
        length,
        spans.map((span) => span.end + shift),
      );
    yield cutAt(
      length,
      spans.flatMap((span) => [span.bodyStart, span.bodyEnd]),
    );
    // Every pair of cuts in a short input, and pairs of those that hurt in a longer one.
    const places =
      length <= 24
        ? uniform(length - 1, 1).ends
        : hot.filter(() => random.below(hot.length) < 12).sort((a, b) => a - b);
    for (let second = 1; pairs && second < places.length; second++) {
      for (let first = 0; first < second; first++) yield { ends: [places[first], places[second], length] };
    }
    for (let round = 0; round < 6; round++) yield scattered(length, random);
  }
  for (const offset of [0, length, random.below(length + 1), hot.length ? random.pick(hot) : 0])
    yield emptyAt(length, offset);
  if (length === 0) return;
  // These take many chunks and add little to one another, so each input gets one of them at most.
  const trickle = length <= 32 ? random.below(6) : -1;
  if (trickle === 0) yield { ends: uniform(length, 1).ends.flatMap((end) => [end, end]) };
  yield { ends: [length], view: true };
  yield { ...scattered(length, random), view: true };
  if (trickle === 1) yield { ...uniform(length, 1), view: true };
  if (other.length === 0) return;
  yield { ...scattered(length, random), interleaved: chunksOf({ input: other, ...scattered(other.length, random) }) };
  if (trickle === 2)
    yield {
      ...uniform(length, 1),
      interleaved: chunksOf({ input: other.subarray(0, 32), ...uniform(Math.min(32, other.length), 1) }),
    };
}
