// The reference buffer, each time with one thing wrong.
import type { BufferOperations, BufferSubject } from 'framecheck';
import { type ByteBuf, type CompositeByteBuf, TrackingAllocator } from 'framecheck/reference';
import { byteBufOperations } from '../../reference/subjects/byte-buf-operations.ts';

function altered(name: string, changes: () => BufferOperations): BufferSubject {
  const buffers = (): BufferOperations => {
    const alloc = new TrackingAllocator();
    return { ...byteBufOperations(alloc, () => alloc.live().length), ...changes() };
  };
  return { name, format: 'buffer', traits: { retainedViews: 'shared' }, buffers };
}

/** A composite that unwraps what it is given. `offsetOf` says where it takes a wrapped slice to begin. */
function unwrapping(offsetOf: (index: number) => number): BufferOperations {
  const slices = new Map<ByteBuf, { parent: ByteBuf; index: number }>();
  const wrapped = new Set<ByteBuf>();
  return {
    slice(parent: ByteBuf, index: number, length: number) {
      const slice = parent.slice(index, length);
      slices.set(slice, { parent, index });
      return slice;
    },
    leakAware(buffer: ByteBuf) {
      wrapped.add(buffer);
      return buffer;
    },
    addComponent(whole: CompositeByteBuf, part: ByteBuf, advance: boolean) {
      const origin = wrapped.has(part) && slices.get(part);
      if (!origin) return whole.addComponent(advance, part);
      const start = offsetOf(origin.index) + part.readerIndex();
      return whole.addComponent(advance, origin.parent.slice(start, part.readableBytes()));
    },
  };
}

export default [
  altered('control', () => unwrapping((index) => index)),
  altered('wrapped-slice-loses-offset', () => unwrapping(() => 0)),
  altered('decomposed-part-is-retained', () => ({
    decomposedPart: (whole: CompositeByteBuf, offset: number, length: number) =>
      whole.decompose(offset, length).at(-1)?.retain(),
  })),
  altered('copy-leaves-source-unread', () => ({
    writeBytesFrom: (buffer: ByteBuf, source: ByteBuf, length: number) =>
      buffer.writeBytes(source, source.readerIndex(), length),
  })),
  altered('text-counts-characters', () => ({
    writeCharSequence(buffer: ByteBuf, text: string, encoding: BufferEncoding) {
      buffer.writeCharSequence(text, encoding);
      return text.length;
    },
  })),
  altered('derived-frees-root-early', () => {
    const retained = new Set<ByteBuf>();
    return {
      retainedSlice(parent: ByteBuf, index: number, length: number) {
        // Only a view of a view forgets its reference.
        const slice = retained.has(parent) ? parent.slice(index, length) : parent.retainedSlice(index, length);
        retained.add(slice);
        return slice;
      },
    };
  }),
  altered('shrinking-leaks-component', () => ({
    setCapacity(buffer: ByteBuf | CompositeByteBuf, capacity: number) {
      if ('numComponents' in buffer && capacity >= 0) {
        for (let ordinal = 0; ordinal < buffer.numComponents(); ordinal++)
          if (capacity < buffer.capacity() && buffer.toByteIndex(ordinal) >= capacity)
            buffer.component(ordinal).retain();
      }
      return buffer.capacity(capacity);
    },
  })),
  altered('retains-before-bounds-check', () => ({
    readRetainedSlice: (buffer: ByteBuf, length: number) => buffer.retain().readSlice(length),
  })),
  altered('copy-shares-memory', () => ({
    copy: (buffer: ByteBuf, index: number, length: number) => buffer.retainedSlice(index, length),
  })),
  altered('medium-loses-sign', () => ({
    getMediumLE: (buffer: ByteBuf, index: number) => buffer.getUnsignedMediumLE(index),
  })),
  altered('second-release-passes', () => ({
    release: (buffer: ByteBuf) => buffer.refCnt() === 0 || buffer.release(),
  })),
  altered('read-only-is-writable', () => ({ asReadOnly: (buffer: ByteBuf) => buffer.duplicate() })),
];
