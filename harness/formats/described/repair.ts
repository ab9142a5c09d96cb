import { escaped } from './escapes.ts';
import { type Found, framesIn } from './read-stream.ts';
import { joinPieces, type Shape, sizeAfter, type Values } from './shape.ts';
import { withChecksums, writeFrame } from './write-frame.ts';

function repaired(shape: Shape, plainest: Values, { bytes, reading }: Found): Buffer | undefined {
  const { fields, body } = shape;
  if (!reading.cutIn && reading.size === bytes.length)
    return joinPieces(fields, withChecksums(shape, new Map(reading.pieces)));
  // The frame is longer or shorter than it says, so the body becomes what is there.
  if (!body || body.size || !reading.pieces.has(body)) return undefined;
  const start = joinPieces(fields.slice(0, fields.indexOf(body)), reading.pieces).length;
  const content = bytes.subarray(start, Math.max(start, bytes.length - sizeAfter(shape, body)));
  return writeFrame(shape, new Map([...plainest, ...reading.values, [body.name, content]]));
}

/** Makes the checksums right, and the lengths of a frame that ends before or after the place that they announce. */
export function repair(shape: Shape, plainest: Values, input: Buffer): Buffer {
  return Buffer.concat(
    Array.from(framesIn(shape, input), (found) => {
      const frame = found.oddity ? undefined : repaired(shape, plainest, found);
      return frame ? escaped(shape.escape, frame) : input.subarray(found.span.start, found.span.end);
    }),
  );
}
