import { storeBytes, toBuffer } from '../../core/bytes.ts';
import { chunksOf, hasFixedInput, type StreamCase } from '../../core/case.ts';
import { excerptOf, startOfDifference } from '../../core/difference.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Evidence } from '../../core/failure.ts';
import { bytesOf, isStructured } from '../../core/frame.ts';
import { WHOLE_FRAME } from '../../core/frame-fields.ts';
import { joinedExpectation, joinedOutput } from '../../core/joined.ts';
import { IN_REPLIES, repliesOf, showReplies } from '../../core/replies.ts';
import { describeSegments } from '../../core/segments.ts';
import { showValue } from '../../core/show-value.ts';
import type { ShownEvent } from '../../core/shown-event.ts';
import type { Structured } from '../../core/snapshot.ts';
import type { Event, Fault, Transcript } from '../../core/transcript.ts';
import { judge } from '../../oracles/judge.ts';
import { extraFieldsHint } from './declarations.ts';
import type { StreamRunner } from './runner.ts';
import { knownValidity } from './validity.ts';

const AROUND = 4;
const LONGEST_VALUE = 2000;

type Clip = (value: Structured) => string;

function excerpt<T>(items: readonly T[], index: number, show: (item: T) => ShownEvent): ShownEvent[] {
  const from = items.length <= 3 * AROUND ? 0 : Math.max(0, Math.min(index, items.length) - AROUND);
  const to = items.length <= 3 * AROUND ? items.length : Math.min(items.length, from + 2 * AROUND);
  const omitted = (count: number): ShownEvent[] => (count ? [{ omitted: count }] : []);
  return [...omitted(from), ...items.slice(from, to).map(show), ...omitted(items.length - to)];
}

function showActual(event: Event, clip: Clip): ShownEvent {
  const { after } = event;
  if ('error' in event) return { error: event.error, message: event.message, after };
  return isStructured(event.frame)
    ? { value: clip(event.frame), after }
    : { frame: storeBytes(toBuffer(event.frame)), after };
}

function showExpected(expected: Expectation, index: number, clip: Clip): ShownEvent[] {
  const events = excerpt(expected.steps, index, ({ bytes, value, error = 'any', optional, due }) => {
    if (value) return { value: clip(value), ...(Number.isFinite(due) && { due }) };
    return {
      ...(bytes ? { frame: storeBytes(bytes) } : { error }),
      ...(optional && { optional }),
      ...(Number.isFinite(due) && { due }),
    };
  });
  return expected.open ? [...events, { unspecified: true }] : events;
}

function onlyCutOtherwise(expected: Expectation, transcript: Transcript): boolean {
  if (expected.joined || transcript.fault || expected.steps.some(({ value }) => value)) return false;
  const sizes = transcript.events.map((event) => ('frame' in event ? bytesOf(event.frame).length : 0));
  const recut = expected.steps.some(
    ({ bytes }, index) => bytes && index < sizes.length && bytes.length !== sizes[index],
  );
  const [{ most }, { output }] = [joinedExpectation(expected), joinedOutput(transcript)];
  return recut && most.equals(expected.open ? output.subarray(0, most.length) : output);
}

/** Names a trait that would make the transcript right, where only the subject's author can say that it is meant. */
function hintFor(
  runner: StreamRunner,
  test: StreamCase,
  transcript: Transcript,
  expected?: Expectation,
): string | undefined {
  const { subject, profile } = runner;
  const { claim } = test;
  if (claim?.type === 'peer')
    return 'If the change is meant, accept it with framecheck baseline and the same --against.';
  if (claim?.type === 'recording' && claim.id)
    return 'If the change is meant, run framecheck record, and review its diff.';
  if (!subject.modelled && expected && !test.messages && onlyCutOtherwise(expected, transcript))
    return `The bytes are right. If its output is a stream that may come in any pieces, declare ${profile.structured ? `pieces: '${WHOLE_FRAME}'` : "output: 'stream'"}.`;
  if (test.earlier)
    return 'Its instances share state. Until that is mended, other wrong results cannot be told from this one.';
  const cure = expected && extraFieldsHint(subject.definition, expected, transcript);
  if (cure) return cure;
  if (!subject.modelled || hasFixedInput(test) || test.weigh) return undefined;
  for (const [name, spec] of Object.entries(subject.space.format.traits ?? {})) {
    const undeclarable =
      name === 'afterError' && !(name in subject.declared) ? ['stop'] : (test.ends.length <= 1 && spec.unprobed) || [];
    for (const value of undeclarable) {
      if (!judge(runner.modelled(test, { ...profile.traits, [name]: value }), transcript, test.ends)) {
        return `If this is meant, declare traits: { ${name}: '${value}' }.`;
      }
    }
  }
  return undefined;
}

/** Where the output should have been the input, the chunks explain it best. */
function diagnosed(test: StreamCase, fault: Fault, expected: Expectation, transcript: Transcript): Fault {
  if (fault.kind !== 'wrong-output' || fault.site || expected.readBack) return fault;
  const { most } = joinedExpectation(expected);
  const words = most.equals(test.input) ? describeSegments(chunksOf(test), joinedOutput(transcript).output) : undefined;
  return words ? { ...fault, summary: `wrong output: ${words}`, comparison: words } : fault;
}

/** Whether the case is held to the subject's own result in one chunk, which may be the wrong one of the two. */
function differsFromUncut({ subject }: StreamRunner, test: StreamCase, { kind, site }: Fault): boolean {
  const isHeldToItself = !subject.modelled && (test.claim?.type ?? 'uncut') === 'uncut';
  const isOfOutput = kind === 'wrong-output' || kind === 'spurious-error' || kind === 'missed-error';
  return (
    isHeldToItself &&
    isOfOutput &&
    !site &&
    test.ends.length > 1 &&
    !test.buffers &&
    !test.interleaved &&
    !test.consumer
  );
}

/** A stream is shown as one, however the subject cut it. */
function asShown(expected: Expectation | undefined, events: readonly Event[]): readonly Event[] {
  if (!expected?.joined) return events;
  const { output, failure } = joinedOutput({ events: [...events] });
  const after = events.findLast((event) => 'frame' in event)?.after;
  return [...(after === undefined ? [] : [{ frame: output, after }]), ...(failure ? [failure] : [])];
}

/** The events around a fault. */
export function shown(
  fault: Fault,
  expected?: Expectation,
  transcript?: Transcript,
): Pick<Evidence, 'expected' | 'actual'> {
  if (fault.site === IN_REPLIES) {
    const [right, wrong] = showReplies(expected?.replies, transcript && repliesOf(transcript));
    return { expected: [{ value: `reply ${right}` }], actual: [{ value: `reply ${wrong}` }] };
  }
  // Where the stack runs out differs from run to run, and a result should not.
  const index = fault.unsteady ? 0 : (fault.index ?? 0);
  const events = transcript?.events.filter((event) => !fault.unsteady || 'error' in event) ?? [];
  const [step, event] = [expected?.steps[index], events[index]];
  const values = [step?.value, event && 'frame' in event && event.frame];
  const [right, wrong] = values.map((value) => (value && isStructured(value) ? showValue(value) : ''));
  const from = startOfDifference(right, wrong, LONGEST_VALUE);
  const clip = (value: Structured): string => {
    const text = showValue(value);
    return excerptOf(text, values.includes(value) ? from : 0, LONGEST_VALUE);
  };
  return {
    expected: expected ? showExpected(expected, index, clip) : [],
    actual: excerpt(asShown(expected, events), index, (each) => showActual(each, clip)),
  };
}

/** Without a transcript, the case killed the process. */
export function evidenceOf(
  runner: StreamRunner,
  test: StreamCase,
  fault: Fault,
  expected?: Expectation,
  transcript?: Transcript,
): Evidence {
  const worded = expected && transcript ? diagnosed(test, fault, expected, transcript) : fault;
  const uncut = differsFromUncut(runner, test, fault);
  const summary = uncut
    ? `its cut and uncut results differ. When cut: ${worded.comparison ?? worded.summary}`
    : worded.summary;
  return {
    ...runner.failure(test, expected, { ...worded, summary }),
    uncut,
    validity: knownValidity(runner.subject, test, fault, expected),

    ...shown(fault, expected, transcript),
    hint: fault.hint ?? (transcript && hintFor(runner, test, transcript, expected)),
  };
}
