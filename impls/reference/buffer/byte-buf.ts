import { Buffer } from 'node:buffer';
import type { ByteBufAllocator } from './byte-buf-allocator.ts';
import { isSize, notReadable, outOfBounds } from './indexed-bytes.ts';
import { ReadOnlyBufferError } from './read-only-buffer-error.ts';
import type { ReferenceCount } from './reference-count.ts';
import { SequentialBytes } from './sequential-bytes.ts';

export { isSize };

/** Takes a signed byte and returns whether to go on. */
export type ByteProcessor = (value: number) => boolean;
type Visit = [ByteProcessor] | [number, number, ByteProcessor];

/** The length of a view that has whatever capacity its root has. */
const WHOLE = -1;

/**
 * A reference-counted sequence of bytes with a reader and a writer index.
 *
 *     | already read | readable | writable | room to grow |
 *     0         readerIndex writerIndex capacity     maxCapacity
 *
 * `get` and `set` methods take an index and move none; `read` and `write` methods move theirs. An access out of
 * bounds throws a `RangeError` and changes nothing. Integers are big-endian unless the name ends in `LE`, and a value
 * that is too wide loses its high bits.
 *
 * A subclass supplies storage and counting through the abstract members. Their arguments are already checked.
 */
export abstract class ByteBuf extends SequentialBytes {
  // Bytes in bulk. The other side is all of an array, or the readable (source) or writable (target) bytes of a
  // ByteBuf, whose index then moves. With an explicit index into the other side, its indexes stay.

  getBytes(index: number, target: ByteBuf | Uint8Array, length?: number): this;
  getBytes(index: number, target: ByteBuf | Uint8Array, targetIndex: number, length: number): this;
  getBytes(index: number, target: ByteBuf | Uint8Array, first?: number, second?: number): this {
    const bytes = this.toUint8Array(index, second ?? first ?? roomIn(target));
    const targetIndex = second === undefined ? undefined : first;
    if (!(target instanceof ByteBuf)) rangeOf(target, targetIndex ?? 0, bytes.length).set(bytes);
    else if (targetIndex !== undefined) target.setBytes(targetIndex, bytes);
    else if (bytes.length <= target.writableBytes()) target.writeBytes(bytes);
    else throw outOfBounds(target.writer, bytes.length, target.capacity());
    return this;
  }

  setBytes(index: number, source: ByteBuf | Uint8Array, length?: number): this;
  setBytes(index: number, source: ByteBuf | Uint8Array, sourceIndex: number, length: number): this;
  setBytes(index: number, source: ByteBuf | Uint8Array, first?: number, second?: number): this {
    const bytes = peek(source, first, second);
    this.checkRange(index, bytes.length);
    this.storeBytes(index, bytes);
    if (second === undefined && source instanceof ByteBuf) source.skipBytes(bytes.length);
    return this;
  }

  /** Copies `length` bytes into a new buffer, which the caller must release. */
  readBytes(length: number): ByteBuf;
  readBytes(target: ByteBuf | Uint8Array, length?: number): this;
  readBytes(target: ByteBuf | Uint8Array, targetIndex: number, length: number): this;
  readBytes(target: ByteBuf | Uint8Array | number, first?: number, second?: number): ByteBuf {
    if (typeof target === 'number') return this.copy(this.advanceReader(target), target);
    const length = second ?? first ?? roomIn(target);
    this.checkReadable(length);
    if (second === undefined) this.getBytes(this.reader, target, length);
    else this.getBytes(this.reader, target, first ?? 0, length);
    this.reader += length;
    return this;
  }

  writeBytes(source: ByteBuf | Uint8Array, length?: number): this;
  writeBytes(source: ByteBuf | Uint8Array, sourceIndex: number, length: number): this;
  writeBytes(source: ByteBuf | Uint8Array, first?: number, second?: number): this {
    const bytes = peek(source, first, second);
    this.storeBytes(this.advanceWriter(bytes.length), bytes);
    if (second === undefined && source instanceof ByteBuf) source.skipBytes(bytes.length);
    return this;
  }

  setZero(index: number, length: number): this {
    this.checkRange(index, length);
    this.storeBytes(index, new Uint8Array(length));
    return this;
  }

  writeZero(length: number): this {
    return this.setZero(this.advanceWriter(length), length);
  }

  // Text. Lengths and results count bytes.

  getCharSequence(index: number, length: number, encoding: BufferEncoding = 'utf8'): string {
    const bytes = this.toUint8Array(index, length);
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString(encoding);
  }

  readCharSequence(length: number, encoding: BufferEncoding = 'utf8'): string {
    this.checkReadable(length);
    const text = this.getCharSequence(this.reader, length, encoding);
    this.reader += length;
    return text;
  }

  setCharSequence(index: number, text: string, encoding: BufferEncoding = 'utf8'): number {
    const bytes = Buffer.from(text, encoding);
    this.setBytes(index, bytes);
    return bytes.length;
  }

  writeCharSequence(text: string, encoding: BufferEncoding = 'utf8'): number {
    const bytes = Buffer.from(text, encoding);
    this.writeBytes(bytes);
    return bytes.length;
  }

  // Comparison of the readable bytes

  equals(other: unknown): boolean {
    return other instanceof ByteBuf && this.compareTo(other) === 0;
  }

  /** -1, 0 or 1, by unsigned bytes and then by length. */
  compareTo(other: ByteBuf): number {
    return Buffer.compare(this.toUint8Array(), other.toUint8Array());
  }

  hashCode(): number {
    this.checkAccessible();
    let hash = 1;
    let index = this.reader;
    for (; index + 4 <= this.writer; index += 4) hash = (Math.imul(hash, 31) + this.getInt(index)) | 0;
    for (; index < this.writer; index++) hash = (Math.imul(hash, 31) + this.getByte(index)) | 0;
    return hash || 1;
  }

  // Search

  /**
   * The index of the first byte equal to `value` in [fromIndex, toIndex), or -1. When `fromIndex` is the greater, the
   * last in [toIndex, fromIndex).
   */
  indexOf(fromIndex: number, toIndex: number, value: number): number {
    if (fromIndex <= toIndex) {
      this.checkRange(fromIndex, toIndex - fromIndex);
      return this.find(fromIndex, toIndex, value & 0xff);
    }
    this.checkRange(toIndex, fromIndex - toIndex);
    for (let index = fromIndex - 1; index >= toIndex; index--) {
      if (this.load(index) === (value & 0xff)) return index;
    }
    return -1;
  }

  /** How many bytes come before the first equal to `value`, or -1. The range defaults to the readable bytes. */
  bytesBefore(value: number): number;
  bytesBefore(length: number, value: number): number;
  bytesBefore(index: number, length: number, value: number): number;
  bytesBefore(first: number, second?: number, third?: number): number {
    if (second === undefined) return this.bytesBefore(this.reader, this.writer - this.reader, first);
    if (third === undefined) {
      this.checkReadable(first);
      return this.bytesBefore(this.reader, first, second);
    }
    this.checkRange(first, second);
    const index = this.find(first, first + second, third & 0xff);
    return index < 0 ? -1 : index - first;
  }

  /** The index of the first byte for which `processor` returns false, or -1. */
  forEachByte(processor: ByteProcessor): number;
  forEachByte(index: number, length: number, processor: ByteProcessor): number;
  forEachByte(...args: Visit): number {
    return this.visit(args, false);
  }

  forEachByteDesc(processor: ByteProcessor): number;
  forEachByteDesc(index: number, length: number, processor: ByteProcessor): number;
  forEachByteDesc(...args: Visit): number {
    return this.visit(args, true);
  }

  private visit(args: Visit, backwards: boolean): number {
    const [start, length, processor] = args.length === 3 ? args : [this.reader, this.writer - this.reader, args[0]];
    this.checkRange(start, length);
    for (let i = 0; i < length; i++) {
      const index = backwards ? start + length - 1 - i : start + i;
      // Checked each time: the processor may release the buffer.
      if (!processor(this.getByte(index))) return index;
    }
    return -1;
  }

  // Views and copies. The range defaults to the readable bytes.

  /** Shares this buffer's bytes and reference count, with indexes of its own. It cannot grow. */
  slice(index = this.reader, length = this.writer - index): ByteBuf {
    this.checkRange(index, length);
    return this.newSlice(index, length);
  }

  /** A slice that holds a reference, which the caller must release. */
  retainedSlice(index = this.reader, length = this.writer - index): ByteBuf {
    this.checkRange(index, length);
    return this.newRetainedSlice(index, length);
  }

  readSlice(length: number): ByteBuf {
    return this.newSlice(this.advanceReader(length), length);
  }

  readRetainedSlice(length: number): ByteBuf {
    return this.newRetainedSlice(this.advanceReader(length), length);
  }

  /** Shares all of this buffer's bytes, its capacity and its reference count, with indexes of its own. */
  duplicate(): ByteBuf {
    return this.newDuplicate(false, false);
  }

  retainedDuplicate(): ByteBuf {
    return this.newDuplicate(true, false);
  }

  /** A duplicate on which, and on whose views, every write throws `ReadOnlyBufferError`. */
  asReadOnly(): ByteBuf {
    return this.newDuplicate(false, true);
  }

  isReadOnly(): boolean {
    return false;
  }

  /** For a view, the buffer that holds its bytes. */
  unwrap(): ByteBuf | undefined {
    return undefined;
  }

  /** An independent buffer from the same allocator, which the caller must release. */
  copy(index = this.reader, length = this.writer - index): ByteBuf {
    const bytes = this.toUint8Array(index, length);
    return this.alloc().buffer(length).writeBytes(bytes);
  }

  /** A view without a copy. It is valid until this buffer is released or changes its capacity. */
  toUint8Array(index = this.reader, length = this.writer - index): Uint8Array {
    this.checkRange(index, length);
    return this.view(index, length);
  }

  /** Bytes that stay valid after the last release: a view where the memory is never recycled, otherwise a copy. */
  toBuffer(index = this.reader, length = this.writer - index): Buffer {
    this.checkRange(index, length);
    return this.lastingBytes(index, length);
  }

  /** The readable bytes as text or, without an encoding, a description that is safe to take after release. */
  override toString(encoding?: BufferEncoding): string;
  override toString(index: number, length: number, encoding?: BufferEncoding): string;
  override toString(first?: BufferEncoding | number, length?: number, encoding?: BufferEncoding): string {
    if (typeof first === 'number') return this.getCharSequence(first, length ?? this.writer - first, encoding);
    if (first !== undefined) return this.getCharSequence(this.reader, this.writer - this.reader, first);
    if (this.refCnt() === 0) return 'ByteBuf(released)';
    return `ByteBuf(readerIndex: ${this.reader}, writerIndex: ${this.writer}, capacity: ${this.size()})`;
  }

  // Ownership

  isAccessible(): boolean {
    return this.refCnt() > 0;
  }

  /** Throws `IllegalReferenceCountError` after the last release. */
  ensureAccessible(): this {
    this.checkAccessible();
    return this;
  }

  /** Notes this place, and `hint`, for a leak report. It never throws. */
  touch(_hint?: unknown): this {
    return this;
  }

  /** Releases one reference, for `using`. */
  [Symbol.dispose](): void {
    this.release();
  }

  /** Takes a reference on `count` for a new view of this buffer, and returns the count that the view is to use. */
  retainForView(count: ReferenceCount): ReferenceCount {
    return count.retain();
  }

  protected newSlice(index: number, length: number): ByteBuf {
    return new DerivedByteBuf(this, this, index, length, false);
  }

  protected newRetainedSlice(index: number, length: number): ByteBuf {
    return new DerivedByteBuf(this, this.retainForView(this), index, length, false);
  }

  protected newDuplicate(retained: boolean, readOnly: boolean): ByteBuf {
    this.checkAccessible();
    return this.placed(new DerivedByteBuf(this, retained ? this.retainForView(this) : this, 0, WHOLE, readOnly));
  }

  /** Gives `view` this buffer's indexes, marked. */
  protected placed(view: ByteBuf): ByteBuf {
    view.reader = this.reader;
    view.writer = this.writer;
    return view.markReaderIndex().markWriterIndex();
  }

  protected lastingBytes(index: number, length: number): Buffer {
    return Buffer.from(this.view(index, length));
  }
}

/**
 * A slice, duplicate or read-only view. It goes through the root for every access, so it follows the root when that
 * grows. It shares this file because the two classes need each other when they load.
 */
class DerivedByteBuf extends ByteBuf {
  declare private readonly root: ByteBuf;
  declare private readonly count: ReferenceCount;
  declare private readonly offset: number;
  declare private readonly length: number;
  declare private readonly readOnly: boolean;

  constructor(root: ByteBuf, count: ReferenceCount, offset: number, length: number, readOnly: boolean) {
    super(length === WHOLE ? 0 : length);
    this.root = root;
    this.count = count;
    this.offset = offset;
    this.length = length;
    this.readOnly = readOnly;
  }

  alloc(): ByteBufAllocator {
    return this.root.alloc();
  }

  maxCapacity(): number {
    return this.length === WHOLE ? this.root.maxCapacity() : this.length;
  }

  refCnt(): number {
    return this.count.refCnt();
  }

  retain(increment?: number): this {
    this.count.retain(increment);
    return this;
  }

  release(decrement?: number): boolean {
    return this.count.release(decrement);
  }

  override touch(hint?: unknown): this {
    if (this.isAccessible()) this.root.touch(hint);
    return this;
  }

  override isAccessible(): boolean {
    return this.count.refCnt() > 0 && this.root.isAccessible();
  }

  override unwrap(): ByteBuf {
    return this.root;
  }

  override isReadOnly(): boolean {
    return this.readOnly;
  }

  override isWritable(length?: number): boolean {
    return !this.readOnly && super.isWritable(length);
  }

  override ensureWritable(length: number): this {
    this.checkAccessible();
    this.writableRoot();
    return super.ensureWritable(length);
  }

  protected override checkAccessible(): void {
    this.count.ensureAccessible();
  }

  // The root may have shrunk under this view. Finding that out first leaves the indexes and bytes as they were.
  protected override checkStore(index: number, length: number): void {
    this.checkRange(index, length);
    this.checkInRoot(index, length);
  }

  protected override checkReadable(length: number): void {
    super.checkReadable(length);
    this.checkInRoot(this.reader, length);
  }

  protected override advanceWriter(length: number): number {
    this.ensureWritable(length);
    this.checkInRoot(this.writer, length);
    this.writer += length;
    return this.writer - length;
  }

  protected size(): number {
    return this.length === WHOLE ? this.root.capacity() : this.length;
  }

  protected resize(capacity: number): void {
    const root = this.writableRoot();
    if (this.length !== WHOLE) throw new RangeError('A slice cannot change its capacity');
    root.capacity(capacity);
  }

  protected load(index: number): number {
    return this.root.getUnsignedByte(this.offset + index);
  }

  protected store(index: number, value: number): void {
    this.writableRoot().setByte(this.offset + index, value);
  }

  protected view(index: number, length: number): Uint8Array {
    return this.root.toUint8Array(this.offset + index, length);
  }

  protected storeBytes(index: number, source: Uint8Array): void {
    this.writableRoot().setBytes(this.offset + index, source);
  }

  protected find(from: number, to: number, value: number): number {
    const index = this.root.indexOf(this.offset + from, this.offset + to, value);
    return index < 0 ? -1 : index - this.offset;
  }

  protected override newSlice(index: number, length: number): ByteBuf {
    this.checkInRoot(index, length);
    return new DerivedByteBuf(this.root, this.count, this.offset + index, length, this.readOnly);
  }

  protected override newRetainedSlice(index: number, length: number): ByteBuf {
    this.checkInRoot(index, length);
    const count = this.root.retainForView(this.count);
    return new DerivedByteBuf(this.root, count, this.offset + index, length, this.readOnly);
  }

  protected override newDuplicate(retained: boolean, readOnly: boolean): ByteBuf {
    this.checkAccessible();
    const count = retained ? this.root.retainForView(this.count) : this.count;
    return this.placed(new DerivedByteBuf(this.root, count, this.offset, this.length, readOnly || this.readOnly));
  }

  protected override lastingBytes(index: number, length: number): Buffer {
    return this.root.toBuffer(this.offset + index, length);
  }

  private checkInRoot(index: number, length: number): void {
    const available = this.root.capacity() - this.offset;
    if (index + length > available) throw outOfBounds(index, length, Math.max(0, available));
  }

  private writableRoot(): ByteBuf {
    if (this.readOnly) throw new ReadOnlyBufferError();
    return this.root;
  }
}

/** The bytes that the `(source)`, `(source, length)` and `(source, index, length)` forms name. Moves no index. */
function peek(source: ByteBuf | Uint8Array, first: number | undefined, second: number | undefined): Uint8Array {
  if (!(source instanceof ByteBuf)) {
    return second === undefined ? rangeOf(source, 0, first) : rangeOf(source, first ?? 0, second);
  }
  if (second !== undefined) return source.toUint8Array(first, second);
  if (first !== undefined && !source.isReadable(first)) throw notReadable(first, source);
  return source.toUint8Array(source.readerIndex(), first);
}

function rangeOf(array: Uint8Array, index: number, length: number | undefined): Uint8Array {
  if (!(array instanceof Uint8Array)) throw new TypeError('Expected a ByteBuf or a Uint8Array');
  if (length === undefined) return array;
  if (!isSize(index) || !isSize(length) || length > array.length - index) {
    throw outOfBounds(index, length, array.length);
  }
  return array.subarray(index, index + length);
}

function roomIn(target: ByteBuf | Uint8Array): number {
  return target instanceof ByteBuf ? target.writableBytes() : target.length;
}
