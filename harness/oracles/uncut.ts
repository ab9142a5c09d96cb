import type { StreamCase } from '../core/case.ts';
import { hasEmptyChunk, hasSecondInstance, ordinary, uncut, whole } from '../core/case.ts';
import type { FieldChange } from '../core/changed-fields.ts';
import { uniform } from '../core/cuts.ts';
import type { Expectation } from '../core/expectation.ts';
import { frameOf, isFrame } from '../core/expectation.ts';
import type { Expected } from '../core/format.ts';
import { sameFrame } from '../core/frame.ts';
import { isRecord, Problem } from '../core/problem.ts';
import { IN_REPLIES, repliesOf, sameReplies } from '../core/replies.ts';
import type { Event, Transcript } from '../core/transcript.ts';
import { hasError } from '../core/transcript.ts';
import { heldAtError } from './held-at-error.ts';
import { fieldsBetween, nextSecond, showsTheTime, unrepeatable } from './moving-fields.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { expectationOf, judgeEvents } from './oracle.ts';
import { judgeRejected } from './rejected.ts';

/** Up to this size, an input is also fed a byte at a time, to learn how early each frame can come. */
const TIMED_UP_TO = 512;

export function sameEvents(a: readonly Event[], b: readonly Event[]): boolean {
  const same = (event: Event, other: Event): boolean =>
    'frame' in event ? 'frame' in other && sameFrame(event.frame, other.frame) : 'error' in other;
  return a.length === b.length && a.every((event, index) => same(event, b[index]));
}

/** What a run says that other runs must give, up to its first error. A crash is never a right result. */
export function asExpected({ events, lossy, fault }: Transcript): Expected[] {
  const expected: Expected[] = [];
  for (const event of events) {
    if ('frame' in event) expected.push({ frame: event.frame });
    else if (event.crash) break;
    // Where an error discards queued frames, other cuts may rightly deliver more of them.
    else return lossy ? [...expected, { unspecified: true }] : [...expected, { error: 'any' }];
  }
  return fault ? [...expected, { unspecified: true }] : expected;
}

/** An error at the end of input says only that the input stops short. */
function rejects({ events }: Transcript, chunks: number): boolean {
  const error = events.find((event) => 'error' in event);
  return error !== undefined && !error.crash && error.after < chunks;
}

/** The events of the whole input, each frame with the byte at which it came when the input trickled in. */
function ownResult(whole: Transcript, trickled: Transcript | undefined, length: number): Expected[] {
  const expected = asExpected(whole);
  if (!trickled || !sameEvents(whole.events, trickled.events)) return expected;
  return expected.map((event, index) => {
    const after = trickled.events[index]?.after;
    return 'frame' in event && after < length ? { ...event, due: after + 1 } : event;
  });
}

/** Of bytes that complete no frame, nothing says that they are valid. A decoder may reject them at once, or wait. */
async function endsInsideFrame(judged: Judged, plain: StreamCase, { steps }: Expectation): Promise<boolean> {
  const input = plain.input.subarray(0, -1);
  const { events } = await judged.run({ ...plain, input, ends: whole(input) }, undefined, 'quick');
  return (
    events.length === steps.length &&
    events.every((event, index) => 'frame' in event && isFrame(steps[index], event.frame))
  );
}

/** Refuses a subject whose frames have a field that moves between runs of one uncut input, early and late. */
async function refuseMovingFields(judged: Judged, plain: StreamCase, { steps }: Expectation): Promise<void> {
  const run = async (): Promise<Event[]> => leadingFrames((await judged.run(plain, undefined, 'quick')).events);
  const early = steps.flatMap((step) => frameOf(step) ?? []).map((frame) => ({ frame, after: 0 }));
  const late = await run();
  // Bytes that differ are uncleared memory, or were left behind by another instance. Either is a fault.
  const moved = fieldsBetween(early, late).filter(
    ({ after }) => !isRecord(after) || '$date' in after || '$bigint' in after,
  );
  if (!moved.length) return;
  if (showsTheTime(late)) await nextSecond();
  const again = fieldsBetween(late, await run()).filter(({ path }) => moved.some((each) => each.path === path));
  const isScalar = ({ before, after }: FieldChange): boolean =>
    typeof before === typeof after &&
    !Array.isArray(after) &&
    (typeof after !== 'string' || Math.abs(after.length - String(before).length) < 2);
  if (again.length && again.every(isScalar))
    throw new Problem(unrepeatable(again, `the input ${plain.input.subarray(0, 32).toString('hex')}`));
}

export function leadingFrames(events: readonly Event[]): Event[] {
  const end = events.findIndex((event) => 'error' in event);
  return events.slice(0, end < 0 ? undefined : end);
}

/** For a subject without a format, the right result is its own for the input in one chunk. */
export function uncutOracle(judged: Judged): StreamOracle {
  return {
    name: 'uncut',

    async expect(test, untimed) {
      const run = (each: StreamCase): Promise<Transcript> => judged.run(each, undefined, 'quick');
      const plain = ordinary(uncut(test));
      const whole = await run(plain);
      const rejected = rejects(whole, plain.ends.length);
      const { length } = plain.input;
      const isTimed = !(untimed || rejected || whole.untimed) && judged.executors.decode.timing.sync;
      const trickled = isTimed && length <= TIMED_UP_TO ? await run({ ...plain, ...uniform(length, 1) }) : undefined;
      const events = ownResult(whole, trickled, length);
      const crashed = whole.events.some((event) => 'error' in event && event.crash);
      const replies = whole.fault || hasError(whole.events) ? undefined : repliesOf(whole);
      const expected = expectationOf(judged, test, events, judged.profile.traits, 'emitted');
      return Object.assign(expected, { rejected, crashed, replies, uncut: whole, trickled });
    },
    ran({ input, ends, view, interleaved, buffers, ending, consumer }, expected) {
      // A sample runs twice all the same, which shows a decoder that disagrees with itself.
      if (view || interleaved || buffers || ending || consumer || judged.subject.samples.includes(input))
        return undefined;
      if (ends.length === 1) return expected.uncut;
      return ends.length === input.length && !hasEmptyChunk(ends) ? expected.trickled : undefined;
    },
    judge(expected, transcript, test) {
      if (test.consumer) return judgeEvents(expected, transcript, test);
      const fault = expected.rejected
        ? judgeRejected(expected, transcript, test.ends)
        : judgeEvents(expected, transcript, test);
      return fault && !expected.rejected && !judgeRejected(expected, transcript, test.ends)
        ? { ...fault, harmlessIfRejected: true }
        : fault;
    },
    remarks: (_, { opaque }) =>
      opaque ? { opaque: `Some frames were compared only in part, because ${opaque}.` } : undefined,
    async excuses(fault, expected, test) {
      if (expected.rejected || fault.kind === 'crash') return false;
      const plain = ordinary(uncut(test));
      // A limit on unfinished input does not apply to a frame that comes whole.
      const { maxBuffered = Infinity } = judged.subject;
      if (fault.kind === 'spurious-error' && test.ends.length > 1 && test.input.length > maxBuffered)
        if (heldAtError(await judged.run(test, undefined, 'patient'), test.ends) > maxBuffered) return true;
      // Replies that hold a time or a random value differ without any cut.
      if (fault.site === IN_REPLIES)
        return !sameReplies(expected.replies, repliesOf(await judged.run(plain, undefined, 'quick')));
      if (fault.kind === 'wrong-output' && expected.steps[fault.index ?? 0]?.value && !hasSecondInstance(test))
        await refuseMovingFields(judged, plain, expected);
      // A stream tells of an error on a later tick, so only a patient run shows whether it came before the end.
      if (fault.harmlessIfRejected && (expected.open || expected.steps.some(({ error }) => error)))
        return rejects(await judged.run(plain, undefined, 'patient'), plain.ends.length);
      if (fault.kind !== 'spurious-error' || fault.index !== expected.steps.length || expected.joined) return false;
      return (
        !judged.subject.samples.some((sample) => sample.equals(test.input)) && endsInsideFrame(judged, plain, expected)
      );
    },
  };
}
