import type { StreamCase } from '../core/case.ts';
import { outputSide } from '../core/case.ts';
import { topicOf } from '../core/claim.ts';
import type { Expectation, FrameSource } from '../core/expectation.ts';
import { frameOf, prepare } from '../core/expectation.ts';
import type { Expected, Side, Traits } from '../core/format.ts';
import { isStructured } from '../core/frame.ts';
import { resolveOptions } from '../core/options.ts';
import { Problem } from '../core/problem.ts';
import type { OracleName } from '../core/result.ts';
import type { Fault, Transcript } from '../core/transcript.ts';
import type { Patience, StreamExecutor } from '../executors/executor.ts';
import type { LoadedSubject } from '../executors/loaded.ts';
import { joinsOutput } from '../executors/loaded.ts';
import type { Profile } from '../executors/profile.ts';
import type { Survey } from '../formats/survey/growable-part.ts';
import { judge } from './judge.ts';

/** Decides whether a subject's transcript `T` of a case `C` is right. `X` is what it expects. */
export interface Oracle<C, X, T> {
  /** For the result. An oracle that does not judge frames has none. */
  name?: OracleName;
  /** The right result, for every way of delivering the case's input. With `untimed`, it need not say when frames are due. */
  expect(test: C, untimed: boolean): X | Promise<X>;
  judge(expected: X, transcript: T, test: C): Fault | undefined;
  /** The transcript of this very case, if working out what to expect has run it already. */
  ran?(test: C, expected: X): T | undefined;
  /** Whether a fault is none after all, where it takes more runs to tell. */
  excuses?(fault: Fault, expected: X, test: C): Promise<boolean>;
  /** What a reader should know of a case that passed, by topic. The first remark on each topic is kept. */
  remarks?(expected: X, transcript: T, test: C): Record<string, string> | undefined;
  /** A cheaper case that keeps the same code busy, to find the lines of a fault with. */
  smaller?(test: C, fault: Fault): Promise<C>;
  /** For an oracle that needs several runs to get one transcript. */
  execute?(test: C): Promise<T>;
}

export type StreamOracle = Oracle<StreamCase, Expectation, Transcript>;

/** `version`: the subject as it was before a change. `implementation`: other code, whose results count as the right ones. */
export type Relation = 'version' | 'implementation';

/** The subject that another is held to. */
export interface Peer {
  relation: Relation;
  /** It is probed when it is first needed. */
  open(): Promise<Judged>;
}

/** What an oracle may use of the decoder or encoder that it judges. */
export interface Judged {
  readonly subject: LoadedSubject;
  readonly profile: Profile;
  readonly executors: Readonly<Record<Side, StreamExecutor>>;
  readonly peer?: Peer;
  run(test: StreamCase, expected: Expectation | undefined, patience: Patience): Promise<Transcript>;
  /** What its decoder shows of the structure of its samples. */
  survey(): Promise<Survey>;
}

/** Events as the expectation for one case of one subject. */
export function expectationOf(
  { subject }: Judged,
  test: StreamCase,
  events: readonly Expected[],
  traits: Traits,
  source: FrameSource,
): Expectation {
  const encodes = outputSide(test) === 'encode';
  const observed = source === 'recorded';
  const { format } = subject.space;
  const { server } = subject;
  const joined = joinsOutput(subject, outputSide(test));
  const reader = encodes && !observed ? format.encoding?.readBack : undefined;
  const readBack = reader && ((output: Buffer) => reader(output, resolveOptions(format, test.options), traits));
  const visible = server && topicOf(test) === 'frames' && !observed ? server.visible(test, events) : events;
  const normalized = source === 'emitted' || encodes ? undefined : subject.normalizer?.expected(visible, observed);
  return prepare(normalized ?? visible, {
    joined,
    stops: joined || traits.afterError !== 'resume',
    readBack,
    source,
  });
}

/** The `judge` of every oracle that expects a list of events. */
export const judgeEvents: StreamOracle['judge'] = (expected, transcript, { ends, consumer }) => {
  if (!consumer) return comparable(judge(expected, transcript, ends), expected, transcript);
  // An error may discard what waits for the consumer. Otherwise frames may come at any time before the input ends.
  if (expected.open || expected.steps.some(({ error }) => error)) return undefined;
  const events = transcript.events.map((event) => (event.after < ends.length ? { ...event, after: 0 } : event));
  return judge({ ...expected, replies: undefined }, { ...transcript, events }, ends);
};

/** A part that cannot be read equals another such part. Against anything else, it shows nothing. */
function comparable(fault: Fault | undefined, { steps }: Expectation, { opaque }: Transcript): Fault | undefined {
  if (!opaque || fault?.kind !== 'wrong-output') return fault;
  if (steps.map(frameOf).some((frame) => frame && isStructured(frame) && frame.opaque)) return fault;
  throw uncomparable(opaque);
}

export function uncomparable(opaque: string): Problem {
  return new Problem(
    `a frame cannot be compared, because ${opaque}. Emit its content as plain data, or name that field in "ignore".`,
  );
}
