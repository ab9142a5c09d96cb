import { Buffer } from 'node:buffer';
import { isSize } from './byte-buf.ts';
import { type ByteBufAllocator, MAX_CAPACITY } from './byte-buf-allocator.ts';
import { findByte, SHORT_SEARCH } from './find-byte.ts';
import { ReferenceCountedByteBuf } from './reference-counted-byte-buf.ts';

const NO_MEMORY = Buffer.alloc(0);

/** A buffer over one block of memory that is left to the garbage collector, never recycled. */
export class HeapByteBuf extends ReferenceCountedByteBuf {
  private readonly limit: number;
  protected memory: Buffer;

  constructor(allocator: ByteBufAllocator, memory: Buffer, writerIndex: number, maxCapacity: number) {
    super(allocator, writerIndex);
    this.limit = maxCapacity;
    this.memory = memory;
  }

  maxCapacity(): number {
    return this.limit;
  }

  protected size(): number {
    return this.memory.length;
  }

  protected resize(capacity: number): void {
    const memory = zeroed(capacity);
    this.memory.copy(memory);
    this.memory = memory;
  }

  protected load(index: number): number {
    return this.memory[index];
  }

  protected store(index: number, value: number): void {
    this.memory[index] = value;
  }

  protected view(index: number, length: number): Buffer {
    return length === this.memory.length ? this.memory : this.memory.subarray(index, index + length);
  }

  protected override lastingBytes(index: number, length: number): Buffer {
    return this.view(index, length);
  }

  protected storeBytes(index: number, source: Uint8Array): void {
    this.memory.set(source, index);
  }

  protected find(from: number, to: number, value: number): number {
    return findByte(this.memory, from, to, value, SHORT_SEARCH / 2);
  }

  protected deallocate(): void {
    this.memory = NO_MEMORY;
  }
}

/** Checks the arguments of `ByteBufAllocator.buffer` and returns the first capacity of such a buffer. */
export function firstCapacity(initialCapacity: number | undefined, maxCapacity: number): number {
  const capacity = initialCapacity ?? Math.min(256, maxCapacity);
  if (!isSize(capacity) || !isSize(maxCapacity) || capacity > maxCapacity) {
    throw new RangeError(
      `Expected integers with 0 <= initialCapacity (${capacity}) <= maxCapacity (${maxCapacity}) <= ${MAX_CAPACITY}`,
    );
  }
  return capacity;
}

export function zeroed(size: number): Buffer {
  // Small blocks come from Node's shared slab, which is much cheaper than an ArrayBuffer each.
  return size < Buffer.poolSize >>> 1 ? Buffer.allocUnsafe(size).fill(0) : Buffer.alloc(size);
}
