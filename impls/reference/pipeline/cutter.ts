import type { Buffer } from 'node:buffer';

export interface FrameSink {
  /** A frame, as a range of the bytes being cut. `next` is where the one after it begins. */
  frame(start: number, end: number, next: number): void;
}

/**
 * A framer's rule for well-formed input, on plain bytes. Streams and pipelines both cut with it: the one into Buffers,
 * the other into slices. Errors and the end of input stay with the framer's `decode`.
 */
export interface Cutter {
  /** Set when the bytes that `cut` left are for `decode` to judge. */
  readonly stuck: boolean;
  /** The bytes that `cut` left give no frame until there are this many. */
  readonly needed: number;
  /** Gives `sink` each whole frame in [from, to), and returns where the rest begins. The next call starts with that rest. */
  cut(bytes: Buffer, from: number, to: number, sink: FrameSink): number;
  /** How many bytes of `chunk` from `from`, at least one, are worth joining to the `held` ones before the next cut. */
  lacking(held: number, chunk: Buffer, from: number): number;
}

/** Room for a frame is made ahead of its bytes only up to this size, as its length is the peer's word. */
const TRUSTED_ROOM = 65_536;

/** The size of a new store for `count` bytes of a frame that has at least `needed`. */
export function roomFor(count: number, needed: number): number {
  // Doubling keeps the copying linear. A frame whose size is known needs no more than that size.
  return needed >= count ? Math.min(needed, Math.max(TRUSTED_ROOM, 2 * count)) : 2 * count;
}

/** The method by which a framer offers a cutter. A subclass may have changed `decode`, so it must offer none. */
export const CUTTER: unique symbol = Symbol('cutter');

export interface Cuttable {
  [CUTTER](): Cutter | undefined;
}
