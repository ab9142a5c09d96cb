// The ways in which chunks reach a subject that takes them as `ByteBuf`s. Adapters pass a chunk on without looking at it.

import type { ByteBuf } from '../../../impls/reference/buffer/byte-buf.ts';
import type { TrackingAllocator } from '../../../impls/reference/buffer/tracking-allocator.ts';
import type { Port } from './adapter.ts';
import type { Recorder } from './recorder.ts';

/** Hands over something else in place of each chunk. `done` is called when no more will come. */
export function handing(port: Port, instead: (chunk: Buffer) => unknown, done?: () => void): Port {
  return {
    write: (chunk) => port.write(instead(chunk) as Buffer),
    valve: port.valve,
    flush: () => port.flush?.(),
    finished: () => port.finished?.() ?? false,
    end() {
      done?.();
      port.end();
    },
    abort() {
      done?.();
      port.abort();
    },
  };
}

/** Each chunk is a buffer from `alloc`. A view becomes a buffer with other bytes before and after its indexes. */
export function takingByteBufs(port: Port, alloc: TrackingAllocator, queued: Recorder | undefined): Port {
  return handing(port, (chunk) => {
    const store = new Uint8Array(chunk.buffer);
    const buffer = alloc
      .buffer(store.length)
      .writeBytes(store)
      .setIndex(chunk.byteOffset, chunk.byteOffset + chunk.length);
    queued?.auditor?.queue(buffer);
    return buffer;
  });
}

/** Each chunk is added to one buffer, of which the caller keeps a reference. What the subject has read is behind its reader index. */
export function extendingOneByteBuf(port: Port, alloc: TrackingAllocator): Port {
  let buffer: ByteBuf | undefined;
  const extended = (chunk: Buffer): ByteBuf => {
    buffer ??= alloc.buffer();
    return buffer.writeBytes(chunk).retain();
  };
  return handing(port, extended, () => {
    buffer?.release();
    buffer = undefined;
  });
}
