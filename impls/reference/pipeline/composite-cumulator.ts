import type { ByteBuf } from '../buffer/byte-buf.ts';
import { type ByteBufAllocator, MAX_CAPACITY } from '../buffer/byte-buf-allocator.ts';
import type { CompositeByteBuf } from '../buffer/composite-byte-buf.ts';

/** The composites made here. Any other may be shared, or consolidate every few components, which is quadratic. */
const chains = new WeakSet<ByteBuf>();

/** Appending moves no index, so it is safe even while frames are slices of the chain. */
export function compositeCumulate(alloc: ByteBufAllocator, cumulation: ByteBuf, input: ByteBuf): ByteBuf {
  if (!input.isReadable()) {
    input.release();
    return cumulation;
  }
  let chain: CompositeByteBuf;
  try {
    // Throws for a released input now, while `cumulation` is still as it was.
    input.skipBytes(0);
    if (input.readableBytes() > MAX_CAPACITY - cumulation.writerIndex()) {
      throw new RangeError(`Cannot hold more than ${MAX_CAPACITY} bytes of input`);
    }
    const open = chains.has(cumulation) && cumulation.writerIndex() === cumulation.capacity();
    chain = open ? (cumulation as CompositeByteBuf) : startChain(alloc, cumulation);
  } catch (error) {
    input.release();
    throw error;
  }
  return chain.addComponent(true, taken(input));
}

function startChain(alloc: ByteBufAllocator, first: ByteBuf): CompositeByteBuf {
  const chain = alloc.compositeBuffer(MAX_CAPACITY);
  chains.add(chain);
  return chain.addComponent(true, taken(first));
}

/** The readable bytes, marked as read. The caller may still hold the buffer, add to it and write it again. */
function taken(buffer: ByteBuf): ByteBuf {
  const bytes = buffer.readRetainedSlice(buffer.readableBytes());
  buffer.release();
  return bytes;
}
