import type { Buffer } from 'node:buffer';
import { findByte, SHORT_SEARCH } from '../buffer/find-byte.ts';
import type { Cutter, FrameSink } from '../pipeline/cutter.ts';

const CR = 0x0d;

/** Cuts after each occurrence of one delimiter. It searches for the last byte, and compares backwards from there. */
export class DelimiterCutter implements Cutter {
  stuck = false;
  readonly needed = 0;
  private readonly delimiter: Uint8Array;
  private readonly maxLength: number;
  private readonly strip: boolean;
  private readonly optionalCr: boolean;
  /** How many of the unread bytes are known to end no delimiter. */
  private scanned = 0;
  /** How far to search before calling native code. Frames tend to be as long as the one before. */
  private byHand = SHORT_SEARCH;

  /** With `optionalCr`, a CR before the delimiter is part of it. */
  constructor(delimiter: Uint8Array, maxLength: number, strip: boolean, optionalCr: boolean) {
    this.delimiter = delimiter;
    this.maxLength = maxLength;
    this.strip = strip;
    this.optionalCr = optionalCr;
  }

  cut(bytes: Buffer, from: number, to: number, sink: FrameSink): number {
    const { delimiter, maxLength } = this;
    const last = delimiter.length - 1;
    let start = from;
    for (let at = from + this.scanned; at < to; ) {
      const found = findByte(bytes, at, to, delimiter[last], this.byHand);
      if (found < 0) break;
      this.byHand = found - at < 2 * SHORT_SEARCH ? 2 * SHORT_SEARCH : 0;
      at = found + 1;
      let end = found - last;
      let matched = 0;
      while (matched < last && end >= start && bytes[end + matched] === delimiter[matched]) matched++;
      if (matched < last) continue;
      if (this.optionalCr && end > start && bytes[end - 1] === CR) end--;
      if (end - start > maxLength) break;
      sink.frame(start, this.strip ? end : at, at);
      start = at;
    }
    this.scanned = to - start;
    this.stuck = to - start > maxLength;
    return start;
  }

  lacking(_held: number, chunk: Buffer, from: number): number {
    const found = findByte(chunk, from, chunk.length, this.delimiter[this.delimiter.length - 1], this.byHand);
    return (found < 0 ? chunk.length : found + 1) - from;
  }
}
