// Line encoders that hold their messages until a flush. Each ends in another way with some still held.
import type { Subject } from 'framecheck';
import type { ByteBuf } from 'framecheck/reference';

const WAYS = ['writes-them', 'leaks-them', 'crashes-when-given-up'] as const;

export default WAYS.map(
  (way): Subject => ({
    name: way,
    format: 'line',
    encoder(_, { emit, alloc }) {
      const held: ByteBuf[] = [];
      const flush = (): void => {
        for (const line of held.splice(0)) emit(line);
      };
      return {
        write(message: Uint8Array) {
          held.push(alloc.buffer().writeBytes(message).writeByte(10));
        },
        flush,
        end: flush,
        abort() {
          if (way === 'leaks-them') return;
          const lines = held.splice(0);
          for (const line of lines) line.release();
          if (way === 'crashes-when-given-up' && lines.length) held[0].release();
        },
      };
    },
  }),
);
