// Holds a subject to what it did before: in another version, or in a recording.

import type { StreamCase } from '../core/case.ts';
import { hasEmptyChunk, uncut } from '../core/case.ts';
import { changedFields } from '../core/changed-fields.ts';
import type { Expectation } from '../core/expectation.ts';
import { sameResult } from '../core/expectation.ts';
import type { Expected } from '../core/format.ts';
import { isStructured } from '../core/frame.ts';
import { showValue } from '../core/show-value.ts';
import { fromJson } from '../core/snapshot.ts';
import type { Event, Fault, Transcript } from '../core/transcript.ts';
import { modelled } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { expectationOf, judgeEvents } from './oracle.ts';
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

function inWords({ kind, index = 0, summary }: Fault, { steps }: Expectation, { events }: Transcript): string {
  const before = steps[index]?.value;
  const event: Event | undefined = events[index];
  if (kind === 'missed-error') return 'no longer reports an error';
  if (kind === 'late-frame') return 'gives a frame later than it did';
  if (event && 'error' in event) return `now reports an error: ${event.message}`;
  if (!before || !event || !isStructured(event.frame) || events.length !== steps.length) return summary;
  const change = [...changedFields(before, event.frame)].find(({ path }) => !path.endsWith('constructor'));
  return change ? `${change.path || 'a frame'} was ${brief(change.before)}, and is ${brief(change.after)}` : summary;
}

/** Where both reject an input, they may differ in how much they deliver first. A fault of the run stays what it is. */
function judgeChange(expected: Expectation, actual: Transcript, test: StreamCase): Fault | undefined {
  if (actual.fault) return expected.open ? undefined : actual.fault;
  const bothReject = expected.steps.some(({ error }) => error) && actual.events.some((event) => 'error' in event);
  const events = actual.events.map((event) => ('error' in event ? { ...event, crash: undefined } : event));
  const seen = { ...actual, events, hidesErrors: false };
  const fault = bothReject ? judgeRejected(expected, seen, test.ends) : judgeEvents(expected, seen, test);
  return (
    fault && { kind: 'changed', index: fault.index, timedOut: fault.timedOut, summary: inWords(fault, expected, seen) }
  );
}

/** What the other version makes of the same chunks. */
export async function resultBefore(judged: Judged, test: StreamCase): Promise<Expected[]> {
  const base = await judged.base?.();
  const options = base?.subject.space.express(test.options, test.role);
  if (!base || !options) return [{ unspecified: true }];
  const run = await base.run({ ...test, options }, undefined, 'quick');
  const prompt =
    [base, judged].every(({ executors }) => executors[test.role].timing.sync) && !run.untimed && !run.deferred;
  return asRecorded(run, prompt && !hasEmptyChunk(test.ends) ? test.ends : undefined);
}

export function againstOracle(judged: Judged): StreamOracle {
  const expect = async (test: StreamCase): Promise<Expectation> =>
    expectationOf(judged, test, await resultBefore(judged, test), judged.profile.traits, 'recorded');
  return {
    name: 'against',
    applies: ({ against }) => against === true && judged.base !== undefined,
    expect,
    judge: judgeChange,
    // Output that differs from run to run, as when memory was never cleared, says nothing of a change. Nor does a cut
    // under which both versions stray from what they agree on in one chunk.
    async excuses({ kind }, expected, test) {
      if (kind !== 'changed') return false;
      if (!sameResult(expected, await expect(test))) return true;
      if (test.role !== 'decode' || test.ends.length < 2) return false;
      const plain = uncut(test);
      const whole = await expect(plain);
      const strays = async (runner: Judged | undefined, each: StreamCase): Promise<boolean> =>
        runner !== undefined && judgeChange(whole, await runner.run(each, undefined, 'quick'), each) !== undefined;
      return !(await strays(judged, plain)) && (await strays(judged, test)) && strays(await judged.base?.(), test);
    },
  };
}

/** A difference that shows only under cuts is the subject's disagreement with itself, and keeps its own kind. */
export function recordingOracle(judged: Judged): StreamOracle {
  return {
    name: 'recording',
    applies: ({ pinned }) => pinned?.source === 'recording',
    expect: (test) => modelled(judged, test),
    judge: (expected, transcript, test) =>
      (test.against || test.role === 'encode' || (test.ends.length <= 1 && !test.twin) ? judgeChange : judgeEvents)(
        expected,
        transcript,
        test,
      ),
  };
}
