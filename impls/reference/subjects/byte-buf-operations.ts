import type { BufferOperations } from 'framecheck';
import { ByteBuf, type ByteBufAllocator, ByteBufUtil, type CompositeByteBuf, Unpooled } from 'framecheck/reference';

type Methods = Record<string, (...args: unknown[]) => unknown>;

const NUMBERS = ['Byte', 'Short', 'Medium', 'Int', 'Long', 'Float', 'Double']
  .flatMap((type) => [type, `${type}LE`, `Unsigned${type}`, `Unsigned${type}LE`])
  .flatMap((type) => ['get', 'set', 'read', 'write'].map((verb) => verb + type))
  .filter((name) => name in ByteBuf.prototype);

/** The operations that are methods of the same name. */
const METHODS = [
  ...NUMBERS,
  ...['readableBytes', 'readerIndex', 'writerIndex', 'capacity', 'clear', 'ensureWritable', 'discardReadBytes'],
  ...['markReaderIndex', 'resetReaderIndex', 'markWriterIndex', 'resetWriterIndex'],
  ...['setBytes', 'writeBytes', 'writeZero', 'skipBytes', 'copy', 'asReadOnly', 'refCnt', 'retain', 'release'],
  ...['slice', 'readSlice', 'duplicate', 'retainedSlice', 'readRetainedSlice', 'retainedDuplicate'],
  ...['numComponents', 'removeComponent', 'consolidate', 'discardReadComponents'],
  ...['maxCapacity', 'writableBytes', 'maxWritableBytes', 'isReadable', 'isWritable', 'isReadOnly', 'isAccessible'],
  ...['getBoolean', 'setBoolean', 'readBoolean', 'writeBoolean', 'setChar', 'writeChar', 'setZero', 'setIndex'],
  ...['getCharSequence', 'setCharSequence', 'readCharSequence', 'writeCharSequence', 'tryEnsureWritable', 'touch'],
  ...['bytesBefore', 'removeComponents', 'toComponentIndex', 'toByteIndex'],
];

/** Overloads, by the method that each is one of. */
const OVERLOADS = {
  slice: ['sliceReadable'],
  retainedSlice: ['retainedSliceReadable'],
  copy: ['copyReadable'],
  readBytes: ['readCopy', 'readBytesInto', 'readBytesIntoAt'],
  writeBytes: ['writeBytesFrom', 'writeBytesFromAt'],
  retain: ['retainBy'],
  release: ['releaseBy'],
  consolidate: ['consolidateRange'],
  toString: ['getString'],
  toUint8Array: ['nioBuffer'],
};

/** The operations that are functions of the same name in `ByteBufUtil`. */
const UTILITIES = [
  ...(['writeUtf8', 'writeAscii', 'utf8Bytes', 'utf8MaxBytes', 'isText', 'hashCode', 'equals', 'compare'] as const),
  ...(['hexDump', 'prettyHexDump', 'swapShort', 'swapMedium', 'swapInt', 'swapLong'] as const),
  ...(['writeShortBE', 'setShortBE', 'writeMediumBE', 'readUnsignedShortBE', 'readIntBE'] as const),
];

const method =
  (name: string) =>
  (buffer: Methods, ...args: unknown[]): unknown =>
    buffer[name](...args);
/** Netty takes the second buffer after the index. */
const indexFirst =
  (name: string) =>
  (buffer: Methods, other: ByteBuf, index: number, ...rest: number[]): unknown =>
    buffer[name](index, other, ...rest);
const listed = (parts: Iterable<ByteBuf>): string => [...parts].map((part) => ByteBufUtil.hexDump(part)).join(' ');
const until =
  (value: number) =>
  (byte: number): boolean =>
    (byte & 0xff) !== (value & 0xff);

function filled(length: number, fill: (target: Uint8Array) => void): Uint8Array {
  const target = new Uint8Array(length);
  fill(target);
  return target;
}

const ON_BUFFERS: BufferOperations = {
  ...Object.fromEntries(METHODS.map((name) => [name, method(name)])),
  ...Object.fromEntries(
    Object.entries(OVERLOADS).flatMap(([name, forms]) => forms.map((form) => [form, method(name)])),
  ),
  ...Object.fromEntries(UTILITIES.map((name) => [name, ByteBufUtil[name]])),
  contents: (buffer: ByteBuf) => buffer.toUint8Array(),
  getBytes: (buffer: ByteBuf, index: number, length: number) => filled(length, (into) => buffer.getBytes(index, into)),
  readBytes: (buffer: ByteBuf, length: number) => filled(length, (into) => buffer.readBytes(into)),
  setReaderIndex: (buffer: ByteBuf, index: number) => buffer.readerIndex(index),
  setWriterIndex: (buffer: ByteBuf, index: number) => buffer.writerIndex(index),
  setCapacity: (buffer: ByteBuf, capacity: number) => buffer.capacity(capacity),
  indexOfByte: (buffer: ByteBuf, from: number, to: number, value: number) => buffer.indexOf(from, to, value),
  addComponent: (whole: CompositeByteBuf, part: ByteBuf, advance: boolean) => whole.addComponent(advance, part),
  insertComponent: (whole: CompositeByteBuf, part: ByteBuf, advance: boolean, ordinal: number) =>
    whole.addComponent(advance, ordinal, part),
  component: (whole: CompositeByteBuf, ordinal: number) => whole.component(ordinal).toUint8Array(),
  componentAtOffset: (whole: CompositeByteBuf, offset: number) => whole.componentAtOffset(offset).toUint8Array(),
  indexOf: (buffer: ByteBuf, needle: Uint8Array) => ByteBufUtil.indexOf(Unpooled.wrappedBuffer(needle), buffer),
  getChar: (buffer: ByteBuf, index: number) => buffer.getChar(index).charCodeAt(0),
  readChar: (buffer: ByteBuf) => buffer.readChar().charCodeAt(0),
  getBytesInto: indexFirst('getBytes'),
  getBytesIntoAt: indexFirst('getBytes'),
  setBytesFrom: indexFirst('setBytes'),
  setBytesFromAt: indexFirst('setBytes'),
  discardSomeReadBytes: (buffer: ByteBuf) => buffer.discardSomeReadBytes().discardReadBytes(),
  forEachByte: (buffer: ByteBuf, index: number, length: number, value: number) =>
    buffer.forEachByte(index, length, until(value)),
  forEachByteDesc: (buffer: ByteBuf, index: number, length: number, value: number) =>
    buffer.forEachByteDesc(index, length, until(value)),
  equalRanges: (buffer: ByteBuf, other: ByteBuf, index: number, offset: number, length: number) =>
    ByteBufUtil.equals(buffer, index, other, offset, length),
  reserveAndWriteUtf8: (buffer: ByteBuf, text: string) =>
    ByteBufUtil.reserveAndWriteUtf8(buffer, text, ByteBufUtil.utf8Bytes(text)),
  toArray: ByteBufUtil.getBytes,
  hexDumpRange: ByteBufUtil.hexDump,
  decodeHexDump: (bytes: Buffer) => ByteBufUtil.decodeHexDump(bytes.toString('hex')),
  decodeHexByte: (bytes: Buffer) => ByteBufUtil.decodeHexByte(bytes.toString('hex'), 0),
  addFlattenedComponents: (whole: CompositeByteBuf, part: ByteBuf, advance: boolean) =>
    whole.addFlattenedComponents(advance, part),
  iterator: listed,
  decompose: (whole: CompositeByteBuf, offset: number, length: number) => listed(whole.decompose(offset, length)),
  decomposedPart: (whole: CompositeByteBuf, offset: number, length: number) => whole.decompose(offset, length).at(-1),
};

/** Every operation of the `buffer` format that a ByteBuf has. `unreleased` counts the allocator's living buffers. */
export function byteBufOperations(alloc: ByteBufAllocator, unreleased: () => number): BufferOperations {
  const from = (bytes: Uint8Array): ByteBuf => alloc.buffer(bytes.length, bytes.length).writeBytes(bytes);
  return {
    ...ON_BUFFERS,
    buffer: (capacity: number, maxCapacity: number) => alloc.buffer(capacity, maxCapacity),
    from,
    addComponents: (whole: CompositeByteBuf, part: ByteBuf, advance: boolean, bytes: Uint8Array) =>
      whole.addComponents(advance, part, from(bytes)),
    readAllocated: (buffer: ByteBuf, length: number) => ByteBufUtil.readBytes(alloc, buffer, length),
    encodeString: (text: string, encoding: BufferEncoding) => ByteBufUtil.encodeString(alloc, text, encoding),
    compositeBuffer: () => alloc.compositeBuffer(),
    unreleased,
  };
}
