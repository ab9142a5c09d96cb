// Divides a stream into frames.
import type { Span } from '../../core/format.ts';
import type { Escape } from './escapes.ts';
import { type Breach, type Reading, readFrame } from './read-frame.ts';
import { joinPieces, type Shape } from './shape.ts';

export interface Found {
  span: Span;
  /** The frame without its escaping. */
  bytes: Buffer;
  reading: Reading;
  /**
   * Only with escaping. `empty`: a flag with nothing before it. `doubtful`: decoders disagree about its escapes, or it
   * lacks the opening flag. `shared`: it opens with the flag that closed the last frame.
   */
  oddity?: 'empty' | 'doubtful' | 'shared';
}

export function plainFrameAt(shape: Shape, input: Buffer, start: number): Found {
  const reading = readFrame(shape, input.subarray(start));
  const { fields, body } = shape;
  const end = start + reading.size;
  const content = body && (reading.values.get(body.name) ?? reading.pieces.get(body));
  const bodyStart = content ? start + joinPieces(fields.slice(0, fields.indexOf(body)), reading.pieces).length : end;
  const bodyEnd = bodyStart + (Buffer.isBuffer(content) ? content.length : 0);
  const announced = body && reading.announced.get(body);
  const span = { start, bodyStart, bodyEnd, end, unfinished: reading.cutIn !== undefined, announced };
  return { span, bytes: input.subarray(start, end), reading };
}

function escapedFrameAt(shape: Shape, scheme: Escape, input: Buffer, start: number): Found {
  const opened = scheme.opens && input[start] === scheme.flag;
  const bodyStart = opened ? start + 1 : start;
  const flag = input.indexOf(scheme.flag, bodyStart);
  const bodyEnd = flag < 0 ? input.length : flag;
  const stuffed = input.subarray(bodyStart, bodyEnd);
  const plain = scheme.unstuff(stuffed);
  const bytes = typeof plain === 'string' ? stuffed : plain;
  const reading = readFrame(shape, bytes);
  const misfit = (why: string): Breach => ({ error: 'any', name: '', why });
  if (plain === 'corrupt') reading.breaches = [misfit('a block runs past the end of the frame')];
  else if (reading.cutIn) reading.breaches.push(misfit('the frame ends before its fields do'));
  else if (reading.size < bytes.length) reading.breaches.push(misfit('the frame goes on after its last field'));

  // Of two opening flags, the second may open the next frame.
  if (!stuffed.length) return { span: { start, bodyStart, bodyEnd, end: start + 1 }, bytes, reading, oddity: 'empty' };
  const span = { start, bodyStart, bodyEnd, end: flag < 0 ? input.length : flag + 1, unfinished: flag < 0 };
  const unopened = scheme.opens && !opened;
  const doubtful = (plain === 'doubtful' && flag >= 0) || (unopened && start === 0);
  return { span, bytes, reading, oddity: doubtful ? 'doubtful' : unopened ? 'shared' : undefined };
}

export function frameAt(shape: Shape, input: Buffer, start: number): Found {
  return shape.escape ? escapedFrameAt(shape, shape.escape, input, start) : plainFrameAt(shape, input, start);
}

export function* framesIn(shape: Shape, input: Buffer): Iterable<Found> {
  for (let start = 0; start < input.length; ) {
    const found = frameAt(shape, input, start);
    yield found;
    start = found.span.end;
  }
}
