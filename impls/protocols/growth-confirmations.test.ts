// Shows the growth that framecheck finds by CPU time in these packages, with nothing but the package and a count.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';

const require = createRequire(import.meta.url);

/** The total length of the strings or arrays on which `work` calls this method. */
function lengthsAt(prototype, method: string, work: () => void): number {
  const original = prototype[method];
  let total = 0;
  prototype[method] = function (...args) {
    total += this.length;
    return original.apply(this, args);
  };
  try {
    work();
  } finally {
    prototype[method] = original;
  }
  return total;
}

function piecesOf(input: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.ceil(input.length / size) }, (_, at) => input.subarray(size * at, size * (at + 1)));
}

test('irc-message searches all of an unfinished line again for each chunk', async () => {
  const searched = async (size: number) => {
    const pieces = piecesOf(Buffer.from(`PING :${'a'.repeat(size)}\r\n`), 1024);
    const stream = require('irc-message').createStream();
    const total = lengthsAt(String.prototype, 'split', () => {
      for (const piece of pieces) stream.write(piece);
    });
    const [{ params }] = await once(stream, 'data');
    expect(params).toEqual(['a'.repeat(size)]);
    return total;
  };
  // Four times the line. A linear decoder would give 4.
  expect((await searched(2 ** 18)) / (await searched(2 ** 16))).toBeGreaterThan(14);
});

// Past about 16,000 items, V8 moves all of an array to shift it. The count has the same shape at any size.
test('mqtt-packet drops the chunks of a packet one by one from the front of an array', () => {
  const moved = (size: number) => {
    const remaining = size + 3;
    const header = Buffer.of(0x30, 0x80 | (remaining & 0x7f), remaining >> 7, 0, 1, 0x74);
    const pieces = piecesOf(Buffer.concat([header, Buffer.alloc(size)]), 1);
    const sizes = [];
    const parser = require('mqtt-packet').parser();
    parser.on('packet', ({ payload }) => sizes.push(payload.length));
    const total = lengthsAt(Array.prototype, 'shift', () => {
      for (const piece of pieces) parser.parse(piece);
    });
    expect(sizes).toEqual([size]);
    return total;
  };
  expect(moved(4096) / moved(1024)).toBeGreaterThan(14);
});
