import type { ByteBuf } from '../buffer/byte-buf.ts';
import { type ByteBufAllocator, MAX_CAPACITY } from '../buffer/byte-buf-allocator.ts';

const MIN_CAPACITY = 64;

/**
 * Joins the unread bytes and a new read in one buffer, and owns both arguments. If it throws, it has released `input`
 * and left `cumulation` as it was.
 *
 * It only ever appends. Moving unread bytes to the front would overwrite frames that were handed on as views.
 * `room` is the size of a new buffer, for a caller that knows what is to come.
 */
export function mergeCumulate(alloc: ByteBufAllocator, cumulation: ByteBuf, input: ByteBuf, room?: number): ByteBuf {
  try {
    const incoming = input.readableBytes();
    // Spare room in a buffer with another owner may be that owner's to write.
    if (incoming === 0 || (cumulation.refCnt() === 1 && cumulation.isWritable(incoming))) {
      return cumulation.writeBytes(input);
    }
    // As much spare room as is being copied again keeps the total copying linear.
    const unread = cumulation.readableBytes();
    const capacity = Math.max(MIN_CAPACITY, unread + incoming, Math.min(room ?? 2 * unread + incoming, MAX_CAPACITY));
    const merged = alloc.buffer(capacity).writeBytes(cumulation).writeBytes(input);
    cumulation.release();
    return merged;
  } finally {
    input.release();
  }
}
