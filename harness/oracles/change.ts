// Judges a run by what the subject did before: in another version, or in a recording.

import type { StreamCase } from '../core/case.ts';
import { outputSide } from '../core/case.ts';
import { changedFields } from '../core/changed-fields.ts';
import { withoutFigures } from '../core/difference.ts';
import type { Expectation } from '../core/expectation.ts';
import type { Expected } from '../core/format.ts';
import { isStructured } from '../core/frame.ts';
import { joinedExpectation, joinedOutput } from '../core/joined.ts';
import { resolveOptions } from '../core/options.ts';
import { IN_REPLIES, repliesOf, sameReplies, showReplies } from '../core/replies.ts';
import { showValue } from '../core/show-value.ts';
import { fromJson } from '../core/snapshot.ts';
import type { Event, Fault, Transcript } from '../core/transcript.ts';
import { hasError } from '../core/transcript.ts';
import { modelled } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { judgeEvents } from './oracle.ts';
import { judgeRejected } from './rejected.ts';

/** What a run did, up to its first error, as the result for a later one. A crash counts as an error here. */
export function asRecorded({ events, fault }: Transcript, ends?: readonly number[]): Expected[] {
  const recorded: Expected[] = [];
  for (const event of events) {
    if ('error' in event) return [...recorded, { error: 'any' }];
    recorded.push({ frame: event.frame, due: ends?.[event.after] });
  }
  return fault ? [...recorded, { unspecified: true }] : recorded;
}

const brief = (value: unknown): string => (value === undefined ? 'absent' : showValue(fromJson(value)).slice(0, 40));

function asChange(fault: Fault, { steps }: Expectation, { events }: Transcript): Pick<Fault, 'summary' | 'effect'> {
  const { kind, index = 0 } = fault;
  const before = steps[index]?.value;
  const event: Event | undefined = events[index];
  // Whether other bytes are as many as before depends on the input more than on the change.
  const usual = { summary: fault.summary, effect: `${kind} ${fault.effect === 'replaced' ? 'changed' : fault.effect}` };
  if (kind === 'missed-error') return { ...usual, summary: 'no longer reports an error' };
  if (kind === 'late-frame') return { ...usual, summary: 'gives a frame later than it did' };
  if (event && 'error' in event) return { ...usual, summary: `now reports an error: ${event.message}` };
  if (!before || !event || !isStructured(event.frame) || events.length !== steps.length) return usual;
  const change = [...changedFields(before, event.frame)].find(({ path }) => !path.endsWith('constructor'));
  if (!change) return usual;
  const summary = `${change.path || 'a frame'} was ${brief(change.before)}, and is ${brief(change.after)}`;
  return { summary, effect: `field ${withoutFigures(change.path)}` };
}

/** Where both reject an input after a different number of frames, they have had different things to answer. */
function changedReplies({ replies, open, steps }: Expectation, actual: Transcript): Fault | undefined {
  const now = replies && repliesOf(actual);
  const errorAt = actual.events.findIndex((event) => 'error' in event);
  if (!replies || open || sameReplies(replies, now) || errorAt !== steps.findIndex(({ error }) => error))
    return undefined;
  const [before, after] = showReplies(replies, now);
  return { kind: 'changed', summary: `its reply was ${before}, and is ${after}`, site: IN_REPLIES };
}

/** Whether a format with many right encodings reads the same content from an encoder's output before and now. */
function isEquivalent(
  { subject, profile }: Judged,
  expected: Expectation,
  actual: Transcript,
  test: StreamCase,
): boolean {
  const { format } = subject.space;
  if (outputSide(test) !== 'encode' || !format.encoding?.readBack) return false;
  const { output, failure } = joinedOutput(actual);
  if (failure || actual.fault || expected.steps.some(({ error }) => error)) return false;
  const [before, after] = [joinedExpectation(expected).most, output].map((bytes) =>
    format.encoding?.readBack?.(bytes, resolveOptions(format, test.options), profile.traits),
  );
  return Buffer.isBuffer(before) && Buffer.isBuffer(after) && before.equals(after);
}

/** As `judgeChange`, but another right encoding is no change. */
export function changeJudge(judged: Judged): StreamOracle['judge'] {
  return (expected, actual, test) => {
    const fault = judgeChange(expected, actual, test);
    return fault && isEquivalent(judged, expected, actual, test) ? undefined : fault;
  };
}

/** Where both reject an input, they may differ in how much they deliver first. A fault of the run stays what it is. */
export function judgeChange(expected: Expectation, actual: Transcript, test: StreamCase): Fault | undefined {
  if (actual.fault) return expected.open ? undefined : actual.fault;
  const bothReject = expected.steps.some(({ error }) => error) && hasError(actual.events);
  const events = actual.events.map((event) => ('error' in event ? { ...event, crash: undefined } : event));
  const seen = { ...actual, events, hidesErrors: false };
  const fault = bothReject ? judgeRejected(expected, seen, test.ends) : judgeEvents(expected, seen, test);
  if (!fault || fault.site === IN_REPLIES) return changedReplies(expected, actual);
  return { kind: 'changed', index: fault.index, timedOut: fault.timedOut, ...asChange(fault, expected, seen) };
}

/** A difference that shows only under cuts is the subject's disagreement with itself, and keeps its own kind. */
export function recordingOracle(judged: Judged): StreamOracle {
  return {
    name: 'recording',
    expect: (test) => modelled(judged, test),
    judge(expected, transcript, test) {
      const isUncut = test.role === 'encode' || (test.ends.length <= 1 && !test.interleaved);
      return (isUncut ? changeJudge(judged) : judgeEvents)(expected, transcript, test);
    },
  };
}
