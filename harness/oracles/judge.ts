import { type Expectation, isFrame, type Step } from '../core/expectation.ts';
import type { Frame } from '../core/frame.ts';
import { bytesOf, isStructured, lengthOf } from '../core/frame.ts';
import { IN_REPLIES, repliesOf, sameReplies, showReplies } from '../core/replies.ts';
import type { ErrorEvent, Event, Fault, Transcript } from '../core/transcript.ts';
import { hasError } from '../core/transcript.ts';
import { errorFault, missed, unexpected, wrongBytes } from './error-faults.ts';
import { withImpliedErrors } from './implied-errors.ts';
import { judgeStream } from './judge-stream.ts';

/** The one place where a transcript is found right or wrong. Wrong content outranks lateness. */
export function judge(expected: Expectation, actual: Transcript, ends: readonly number[]): Fault | undefined {
  if (actual.timedOut) {
    const found = judge(expected, { ...actual, timedOut: false }, ends);
    return found && { ...found, timedOut: true };
  }
  if (actual.fault || actual.unfit) return actual.fault;
  if (actual.hidesErrors) return judge(expected, { ...withImpliedErrors(expected, actual), hidesErrors: false }, ends);
  const fault = expected.joined ? judgeStream(expected, actual) : judgeFrames(expected, actual, ends);
  if (!fault) return expected.replies && wrongReplies(expected.replies, actual);
  const event: Event | undefined = actual.events[fault.index ?? 0];
  return { ...fault, atEnd: event ? event.after >= ends.length : fault.kind !== 'missed-error' };
}

/** How much is answered before an error depends on the cuts, so only a run without one is judged. */
function wrongReplies(expected: readonly Frame[], actual: Transcript): Fault | undefined {
  const replies = repliesOf(actual);
  if (sameReplies(expected, replies) || hasError(actual.events)) return undefined;
  const [right, wrong] = showReplies(expected, replies);
  return { kind: 'wrong-output', summary: `it replies ${wrong} in place of ${right}`, site: IN_REPLIES };
}

function judgeFrames(expected: Expectation, actual: Transcript, ends: readonly number[]): Fault | undefined {
  const { steps } = expected;
  const { events } = actual;
  let late: Fault | undefined;
  let index = 0;
  for (let position = 0; position < steps.length; position++) {
    const step = steps[position];
    const event: Event | undefined = events[index];
    if (event !== undefined && matches(step, event)) {
      if (event.after > 0 && ends[event.after - 1] >= step.due && !step.optional && !actual.untimed) {
        late ??= lateness(step, event, index, ends);
      }
      // Only an oversized frame can be skipped. After any other error, nobody knows where the next frame starts.
      if (step.error && (expected.stops || step.error !== 'too-long')) return late;
      index++;
    } else if (!step.optional) {
      if (event && 'error' in event && lostToError(expected, position, actual, event, ends)) return late;
      return mismatch(expected, position, events, index);
    }
  }
  if (index === events.length || expected.open) return late;
  const extra = events[index];
  if ('error' in extra) return unexpected(extra, index);
  const size = lengthOf(extra.frame);
  return {
    kind: 'wrong-output',
    index,
    summary: `emitted an extra ${size ? 'frame' : 'empty frame'}`,
    effect: size ? 'extra frame' : 'extra empty frame',
  };
}

function matches(step: Step, event: Event): boolean {
  if ('frame' in event) return isFrame(step, event.frame);
  return step.error !== undefined && !errorFault(step, event, 0);
}

/** Whether the frames from `position` on were merely queued behind a rightful error, in an API that discards them. */
function lostToError(
  expected: Expectation,
  position: number,
  actual: Transcript,
  event: ErrorEvent,
  ends: readonly number[],
): boolean {
  if (!actual.lossy) return false;
  const step = expected.steps[position];
  if (step.error || (!actual.untimed && event.after > 0 && ends[event.after - 1] >= step.due)) return false;
  const error = expected.steps.find((later, index) => index > position && later.error);
  return error ? matches(error, event) : expected.open;
}

function lateness(step: Step, event: Event, index: number, ends: readonly number[]): Fault {
  const what = step.error ? 'the error was due' : 'a frame was complete';
  const until = event.after < ends.length ? 'more input came' : 'the input ended';
  const chunk = ends.findIndex((end) => end >= step.due) + 1;
  return { kind: 'late-frame', index, summary: `${what} with chunk ${chunk}, but was held until ${until}` };
}

function mismatch(expected: Expectation, position: number, events: readonly Event[], index: number): Fault {
  const { steps } = expected;
  const step = steps[position];
  const event: Event | undefined = events[index];
  if (!step.bytes) {
    return (event && 'error' in event && errorFault(step, event, index)) || missed(step, index);
  }
  const lost: Fault = {
    kind: 'wrong-output',
    index,
    summary: 'a frame was lost',
    comparison: 'a frame is missing',
    effect: 'lost frame',
    missing: true,
  };
  if (!event) return lost;
  if ('error' in event) {
    const rightful = !event.crash && steps.some((later, at) => at > position && later.error && !later.optional);
    return rightful ? { ...lost, summary: 'a frame before the error was lost' } : unexpected(event, index);
  }
  const next: Event | undefined = events[index + 1];
  if (events.length > steps.length && next && matches(step, next))
    return { kind: 'wrong-output', index, summary: 'emitted an extra frame', effect: 'extra frame' };
  if (events.length < steps.length && steps[position + 1] && matches(steps[position + 1], event)) return lost;
  if (step.value || isStructured(event.frame))
    return { kind: 'wrong-output', index, summary: 'a frame has another value', effect: 'other value' };
  return wrongBytes('wrong frame', step.bytes, bytesOf(event.frame), index);
}
