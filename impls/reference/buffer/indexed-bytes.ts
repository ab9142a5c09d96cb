import type { ByteBufAllocator } from './byte-buf-allocator.ts';
import { IllegalReferenceCountError } from './illegal-reference-count-error.ts';

/** The first layer of `ByteBuf`: what storage must supply, and the indexes and bounds on top of it. */
export abstract class IndexedBytes {
  // `declare` spares each new buffer, and so each frame, a call to a field initializer.
  declare protected reader: number;
  declare protected writer: number;
  declare private markedReader: number;
  declare private markedWriter: number;

  protected constructor(writerIndex: number) {
    this.reader = 0;
    this.writer = writerIndex;
    this.markedReader = 0;
    this.markedWriter = 0;
  }

  abstract alloc(): ByteBufAllocator;
  abstract maxCapacity(): number;
  abstract refCnt(): number;
  abstract retain(increment?: number): this;
  /** Returns whether that was the last reference. */
  abstract release(decrement?: number): boolean;

  protected abstract size(): number;
  /** Changes the capacity, keeping the bytes that still fit. */
  protected abstract resize(capacity: number): void;
  /** The unsigned byte at `index`. */
  protected abstract load(index: number): number;
  /** Stores the low eight bits of `value`. */
  protected abstract store(index: number, value: number): void;
  /** The range as one array, without a copy wherever the storage is contiguous. */
  protected abstract view(index: number, length: number): Uint8Array;
  /** Copies `source` in. It may overlap this buffer's own storage. */
  protected abstract storeBytes(index: number, source: Uint8Array): void;
  /** The first index of the unsigned byte `value` in [from, to), or -1, in time proportional to that range. */
  protected abstract find(from: number, to: number, value: number): number;

  // Indexes and capacity

  readerIndex(): number;
  readerIndex(index: number): this;
  readerIndex(index?: number): number | this {
    return index === undefined ? this.reader : this.setIndex(index, this.writer);
  }

  writerIndex(): number;
  writerIndex(index: number): this;
  writerIndex(index?: number): number | this {
    return index === undefined ? this.writer : this.setIndex(this.reader, index);
  }

  setIndex(readerIndex: number, writerIndex: number): this {
    if (!isSize(readerIndex) || !isSize(writerIndex) || readerIndex > writerIndex || writerIndex > this.size()) {
      throw new RangeError(
        `Expected integers with 0 <= readerIndex (${readerIndex}) <= writerIndex (${writerIndex}) <= capacity (${this.size()})`,
      );
    }
    this.reader = readerIndex;
    this.writer = writerIndex;
    return this;
  }

  clear(): this {
    return this.setIndex(0, 0);
  }

  markReaderIndex(): this {
    this.markedReader = this.reader;
    return this;
  }

  resetReaderIndex(): this {
    return this.setIndex(this.markedReader, this.writer);
  }

  markWriterIndex(): this {
    this.markedWriter = this.writer;
    return this;
  }

  resetWriterIndex(): this {
    return this.setIndex(this.reader, this.markedWriter);
  }

  readableBytes(): number {
    return this.writer - this.reader;
  }

  writableBytes(): number {
    return this.size() - this.writer;
  }

  maxWritableBytes(): number {
    return this.maxCapacity() - this.writer;
  }

  /** How many bytes can be written without moving to other memory. */
  maxFastWritableBytes(): number {
    return this.writableBytes();
  }

  isReadable(length = 1): boolean {
    return this.writer - this.reader >= length;
  }

  isWritable(length = 1): boolean {
    return this.writableBytes() >= length;
  }

  capacity(): number;
  /** Grows or truncates the buffer. Indexes past the new end move back to it. */
  capacity(capacity: number): this;
  capacity(capacity?: number): number | this {
    if (capacity === undefined) return this.size();
    this.checkAccessible();
    if (!isSize(capacity) || capacity > this.maxCapacity()) {
      throw new RangeError(`capacity must be an integer from 0 to ${this.maxCapacity()}, but is ${capacity}`);
    }
    if (capacity !== this.size()) this.resize(capacity);
    return this.setIndex(Math.min(this.reader, capacity), Math.min(this.writer, capacity));
  }

  /**
   * Netty's `ensureWritable(length, force)`. 0: there was room. 1: there is none to be had. 2: it grew. 3: with `force`,
   * it grew to its maximum, which is not enough.
   */
  tryEnsureWritable(length: number, force: boolean): 0 | 1 | 2 | 3 {
    if (length <= this.maxWritableBytes()) {
      const status = length <= this.writableBytes() ? 0 : 2;
      this.ensureWritable(length);
      return status;
    }
    if (!force || this.size() === this.maxCapacity()) return 1;
    this.capacity(this.maxCapacity());
    return 3;
  }

  /** Makes room for `length` more bytes. Capacity grows in powers of two, so appending is linear overall. */
  ensureWritable(length: number): this {
    this.checkAccessible();
    if (!isSize(length) || length > this.maxWritableBytes()) {
      throw new RangeError(
        `Cannot write ${length} bytes at writerIndex ${this.writer} (maxCapacity: ${this.maxCapacity()})`,
      );
    }
    const needed = this.writer + length;
    if (needed > this.size()) this.grow(needed);
    return this;
  }

  skipBytes(length: number): this {
    this.advanceReader(length);
    return this;
  }

  /** Moves the readable bytes to index 0, in place: slices and views of this buffer see the move. */
  discardReadBytes(): this {
    this.checkAccessible();
    if (this.reader === 0) return this;
    const length = this.readableBytes();
    this.storeBytes(0, this.view(this.reader, length));
    return this.shiftIndexes(this.reader);
  }

  /** Discards only when the read bytes take half of the capacity or nothing is left to move. */
  discardSomeReadBytes(): this {
    this.checkAccessible();
    return this.reader === this.writer || this.reader >= this.size() >>> 1 ? this.discardReadBytes() : this;
  }

  /** Moves indexes and marks back after `count` read bytes have left the front. */
  protected shiftIndexes(count: number): this {
    this.reader -= count;
    this.writer -= count;
    this.markedReader = Math.max(0, this.markedReader - count);
    this.markedWriter = Math.max(0, this.markedWriter - count);
    return this;
  }

  private grow(needed: number): void {
    const inPlace = this.writer + this.maxFastWritableBytes();
    const doubled = Math.max(64, 2 ** (32 - Math.clz32(needed - 1)));
    this.resize(needed <= inPlace ? inPlace : Math.min(doubled, this.maxCapacity()));
  }

  /** Every access to the bytes passes through here. */
  protected checkAccessible(): void {
    if (this.refCnt() === 0) throw new IllegalReferenceCountError('access', 0);
  }

  protected checkRange(index: number, length: number): void {
    this.checkAccessible();
    if (!isSize(index) || !isSize(length) || length > this.size() - index) {
      throw outOfBounds(index, length, this.size());
    }
  }

  /** `checkRange` for a write of several bytes, which must not fail halfway. */
  protected checkStore(index: number, length: number): void {
    this.checkRange(index, length);
  }

  protected checkReadable(length: number): void {
    this.checkAccessible();
    if (!isSize(length) || length > this.writer - this.reader) throw notReadable(length, this);
  }

  /** Claims `length` readable bytes and returns the index of the first. */
  protected advanceReader(length: number): number {
    this.checkReadable(length);
    const index = this.reader;
    this.reader = index + length;
    return index;
  }

  /** Claims `length` writable bytes and returns the index of the first. */
  protected advanceWriter(length: number): number {
    this.ensureWritable(length);
    const index = this.writer;
    this.writer = index + length;
    return index;
  }
}

/** Whether `value` is an integer from 0 to 2^31 - 1. */
export function isSize(value: number): boolean {
  return (value | 0) === value && value >= 0;
}

export function outOfBounds(index: number, length: number, capacity: number): RangeError {
  return new RangeError(`Cannot access ${length} bytes at index ${index} (capacity: ${capacity})`);
}

export function notReadable(length: number, buffer: IndexedBytes): RangeError {
  return new RangeError(`Cannot read ${length} bytes (readableBytes: ${buffer.readableBytes()})`);
}
