import type { Expectation } from '../core/expectation.ts';
import { isFrame } from '../core/expectation.ts';
import type { Fault, Transcript } from '../core/transcript.ts';
import { unexpected } from './error-faults.ts';
import { judge } from './judge.ts';

/**
 * Judges a run on an input that the subject rejects in one chunk. Right decoders differ in how much they deliver before
 * they notice, and in whether they notice before more input comes. None of them crashes, changes an earlier frame, or
 * goes on to accept what it rejected.
 */
export function judgeRejected(expected: Expectation, actual: Transcript, ends: readonly number[]): Fault | undefined {
  const { events } = actual;
  if (actual.fault) return actual.fault;
  const errorAt = events.findIndex((event) => 'error' in event);
  const error = events[errorAt];
  if (error && 'error' in error && error.crash) return unexpected(error, errorAt);
  if (expected.joined) return undefined;

  const own = expected.steps.filter((step) => !step.error);
  const frames = errorAt < 0 ? events.length : errorAt;
  // The last frame of either run may be a piece of text that the error cut short.
  for (let index = 0; index < Math.min(own.length, frames) - 1; index++) {
    const event = events[index];
    if ('frame' in event && !isFrame(own[index], event.frame))
      return judge(expected, { ...actual, untimed: true }, ends);
  }
  if (errorAt >= 0 || frames <= own.length || actual.hidesErrors) return undefined;
  return { kind: 'missed-error', index: own.length, summary: 'accepted an input that it rejects in one chunk' };
}
