// Output that is too long to carry, as from a few kilobytes of gzip, is compared by its size and its digest.

import { dropsFrames } from '../../core/case.ts';
import { count } from '../../core/difference.ts';
import { sum } from '../../core/group.ts';
import { at } from '../../core/problem.ts';
import { fromJson } from '../../core/snapshot.ts';
import type { FrameEvent, Transcript } from '../../core/transcript.ts';
import type { Trial } from '../executor.ts';
import type { Message } from './fields.ts';
import { countOf, recordOf, textOf } from './fields.ts';

const ALWAYS_CARRIED = 8 * 2 ** 20;

/** How many bytes of a decoder's output are wanted in full. All that is expected of it has to fit. */
export function carryFor({ test, expected }: Trial): number {
  if (dropsFrames(test)) return 1;
  const known = sum(expected?.steps ?? [], ({ bytes, value }) => bytes?.length ?? value?.$json.length ?? 0);
  return Math.max(ALWAYS_CARRIED, 4 * test.input.length, 2 * known);
}

/** A runtime maps address space for its own use too, in blocks of up to this size. */
const RUNTIMES_OWN = 512 * 2 ** 20;

/** The transcript of a case whose frames are dropped. `reserved` is by how much the process's address space has grown. */
export function weighed(transcript: Transcript, { held, counted }: Message, reserved = 0): Transcript {
  const events = transcript.events.filter((event) => 'error' in event);
  const dropped = counted === undefined ? transcript.events.length - events.length : Number(recordOf(counted).frames);
  const told = held === undefined ? undefined : countOf(held, 'a number of bytes in "held"');
  return {
    ...transcript,
    events,
    replies: undefined,
    opaque: undefined,
    dropped,
    held: told ?? (reserved > RUNTIMES_OWN ? reserved : undefined),
  };
}

/** One frame that stands for all. Where the output is `joined`, how it was divided does not count. */
export function countedFrame(written: unknown, joined: boolean): FrameEvent {
  return at('counted', () => {
    const { bytes, digest, frames, sizes } = recordOf(written);
    const content = `${count(countOf(bytes, 'a count in "bytes"'), 'byte')}, digest ${textOf(digest, 'text in "digest"')}`;
    const division = `, in ${count(countOf(frames, 'a count in "frames"'), 'frame')} (${textOf(sizes, 'text in "sizes"')})`;
    return { frame: fromJson({ $text: joined ? content : content + division }), after: 0 };
  });
}
