// Output that is too long to carry, as from a few kilobytes of gzip, is compared by its size and its digest.

import { count } from '../../core/difference.ts';
import { sum } from '../../core/group.ts';
import { at } from '../../core/problem.ts';
import { fromJson } from '../../core/snapshot.ts';
import type { FrameEvent } from '../../core/transcript.ts';
import type { Trial } from '../executor.ts';
import { countOf, recordOf, textOf } from './fields.ts';

const ALWAYS_CARRIED = 8 * 2 ** 20;

/** How many bytes of a decoder's output are wanted in full. All that is expected of it has to fit. */
export function carryFor({ test, expected }: Trial): number {
  const known = sum(expected?.steps ?? [], ({ bytes, value }) => bytes?.length ?? value?.$json.length ?? 0);
  return Math.max(ALWAYS_CARRIED, 4 * test.input.length, 2 * known);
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
