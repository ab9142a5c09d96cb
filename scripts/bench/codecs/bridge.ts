import { type ByteBuf, toPush } from 'framecheck/reference';
import type { Codec } from './codec.ts';

/** Runs a handler of the reference library. */
export function reference(make: () => Parameters<typeof toPush>[0]): Codec['run'] {
  return (chunks, sink) => {
    const codec = toPush(make(), {
      emit(output) {
        sink((output as ByteBuf).toUint8Array());
        (output as ByteBuf).release();
      },
      fail(error) {
        throw error;
      },
    });
    for (const chunk of chunks) codec.write(chunk);
    codec.end();
  };
}
