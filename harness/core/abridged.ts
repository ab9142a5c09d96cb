// Two versions are compared on inputs of many megabytes. Their frames are too long to store or to show.

import { createHash } from 'node:crypto';
import type { StreamCase } from './case.ts';
import { count } from './difference.ts';
import { bytesOf, type Frame, isStructured, lengthOf } from './frame.ts';
import { joinedOutput } from './joined.ts';
import { repliesOf } from './replies.ts';
import { fromJson } from './snapshot.ts';
import type { Transcript } from './transcript.ts';

/** Only a size that a change names makes a frame longer than this. */
export const LONG_INPUT = 150_000;
const LONGEST_KEPT = 4096;

export function isLongComparison({ claim, input }: StreamCase): boolean {
  return claim?.type === 'peer' && input.length > LONG_INPUT;
}

function digested(frame: Frame): Frame {
  if (lengthOf(frame) <= LONGEST_KEPT) return frame;
  // A class may have been renamed between the versions.
  const bytes = bytesOf(isStructured(frame) ? frame.$json.replace(/"\$\.constructor":"[^"]*",?/g, '') : frame);
  const size = `${count(bytes.length, 'byte')}${isStructured(frame) ? ' of JSON' : ''}`;
  return fromJson({ $text: `${size}, SHA-1 ${createHash('sha1').update(bytes).digest('hex').slice(0, 12)}` });
}

/** The same run with a size and a digest for each long frame. `joined` output is one frame, however it was cut. */
export function abridged(run: Transcript, joined: boolean): Transcript {
  const stream = joined ? joinedOutput(run) : undefined;
  const events = stream
    ? [{ frame: stream.output, after: 0 }, ...(stream.failure ? [stream.failure] : [])]
    : run.events;
  return {
    ...run,
    events: events.map((event) => ('frame' in event ? { ...event, frame: digested(event.frame) } : event)),
    replies: repliesOf(run)?.map((reply) => ({ frame: digested(reply), after: 0 })),
  };
}
