import { type Expectation, isFrame } from '../core/expectation.ts';
import { lengthOf } from '../core/frame.ts';
import type { ErrorEvent, Event, Transcript } from '../core/transcript.ts';

/**
 * A server cannot report an error, only close its connection or pass over the bad frame. This puts an error wherever
 * one is expected and the frames bear it out. A frame in an error's place leaves the error missed.
 */
export function withImpliedErrors({ steps, open, stops, joined }: Expectation, actual: Transcript): Transcript {
  const frames = actual.events;
  const error: ErrorEvent = { error: 'any', message: 'closed the connection', after: frames.at(-1)?.after ?? 0 };
  if (joined) {
    const size = frames.reduce((sum, event) => sum + ('frame' in event ? lengthOf(event.frame) : 0), 0);
    const most = steps.reduce((sum, { bytes }) => sum + (bytes?.length ?? 0), 0);
    // Decompressed output may run on until a checksum is compared, so its length alone proves nothing.
    const closes = open || steps.some((step) => step.error && (!step.optional || size <= most));
    return closes ? { ...actual, events: [...frames, error] } : actual;
  }
  const events: Event[] = [];
  let index = 0;
  const comes = (position: number): boolean => {
    const event: Event | undefined = frames[index];
    return event !== undefined && 'frame' in event && isFrame(steps[position], event.frame);
  };
  const isLast = (step: Expectation['steps'][number]): boolean =>
    step.error !== undefined && (stops || step.error !== 'too-long');
  const lastAt = steps.findLastIndex(isLast);
  for (const [position, step] of steps.entries()) {
    // Closing may discard replies that were still on their way.
    if (index === frames.length && (open || lastAt >= position))
      return { ...actual, lossy: true, events: [...events, error] };
    if (comes(position)) events.push(frames[index++]);
    else if (step.optional) continue;
    else if (!step.error || (stops && isLast(step))) break;
    else if (isLast(step)) events.push(error);
    else {
      const next = steps.findIndex((later, at) => at > position && later.bytes);
      if (index < frames.length && (next < 0 ? !open && lastAt < 0 : !comes(next) && !steps[next].optional)) break;
      events.push(error);
    }
  }
  return { ...actual, events: [...events, ...frames.slice(index)] };
}
