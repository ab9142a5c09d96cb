import { Buffer } from 'node:buffer';
import { type Cutter, roomFor } from './cutter.ts';
import { FrameValues } from './frame-values.ts';

const NO_BYTES = Buffer.alloc(0);
const LEAST_ROOM = 1024;
const SHORT_COPY = 48;

/** Runs a cutter over a stream. Frames are views of the chunks, and only one that spans chunks is copied. */
export class DirectFraming {
  private readonly cutter: Cutter;
  private readonly values: FrameValues;
  /** The unread bytes are [start, end) of this. It is only ever appended to, since earlier frames are views of it. */
  private store: Buffer = NO_BYTES;
  private start = 0;
  private end = 0;

  constructor(cutter: Cutter, encoding: BufferEncoding | undefined, deliver: (value: Buffer | string) => void) {
    this.cutter = cutter;
    this.values = new FrameValues(NO_BYTES, encoding, deliver);
  }

  /** Takes a chunk that cannot complete the frame under way. Returns false, having done nothing, for any other. */
  absorb(chunk: Buffer): boolean {
    const held = this.end - this.start;
    if (held === 0 || held + chunk.length >= this.cutter.needed) return false;
    this.append(chunk, 0, chunk.length);
    return true;
  }

  /** Returns false if it is stuck. The rest of the chunk is then among the unread bytes. */
  write(chunk: Buffer): boolean {
    const { cutter, values } = this;
    const { length } = chunk;
    let at = 0;
    while (this.start < this.end && at < length && !cutter.stuck) {
      const more = length - at === 1 ? 1 : Math.min(length - at, cutter.lacking(this.end - this.start, chunk, at));
      this.append(chunk, at, at + more);
      at += more;
      if (this.end - this.start < cutter.needed) continue;
      this.start = cutter.cut(this.store, this.start, this.end, values.within(this.store, false));
      // Once all that is unread is in the chunk too, it is read from there.
      if (this.end - this.start <= at && at < length) {
        at -= this.end - this.start;
        this.end = this.start;
      }
    }
    if (at < length && !cutter.stuck) at = cutter.cut(chunk, at, length, values.within(chunk, true));
    if (at < length) this.append(chunk, at, length);
    return !cutter.stuck;
  }

  unread(): Buffer | undefined {
    return this.start < this.end ? this.store.subarray(this.start, this.end) : undefined;
  }

  abort(): void {
    this.values.closed = true;
  }

  private append(chunk: Buffer, from: number, to: number): void {
    const count = to - from;
    const room = this.store.length - this.end;
    // A frame that is known not to fit starts in a new store, so that it need not move later.
    if (count > room || (this.start === this.end && this.cutter.needed > room)) this.makeRoom(count);
    const { store, end } = this;
    // For a few bytes a loop beats the call into native code.
    if (count <= SHORT_COPY) for (let index = 0; index < count; index++) store[end + index] = chunk[from + index];
    else if (count === chunk.length) store.set(chunk, end);
    else store.set(new Uint8Array(chunk.buffer, chunk.byteOffset + from, count), end);
    this.end = end + count;
  }

  private makeRoom(count: number): void {
    const held = this.end - this.start;
    const store = Buffer.allocUnsafe(Math.max(LEAST_ROOM, roomFor(held + count, this.cutter.needed)));
    if (held > 0) this.store.copy(store, 0, this.start, this.end);
    this.store = store;
    this.start = 0;
    this.end = held;
  }
}
