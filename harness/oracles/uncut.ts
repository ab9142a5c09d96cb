import type { StreamCase } from '../core/case.ts';
import { uncut } from '../core/case.ts';
import type { Expected } from '../core/format.ts';
import { sameFrame } from '../core/frame.ts';
import type { Event, Transcript } from '../core/transcript.ts';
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

async function ownResult(
  plain: StreamCase,
  whole: Transcript,
  sync: boolean,
  run: (test: StreamCase) => Promise<Transcript>,
): Promise<Expected[]> {
  const expected = asExpected(whole);
  const { length } = plain.input;
  if (!sync || length > TIMED_UP_TO || whole.untimed) return expected;
  const trickled = await run({ ...plain, ends: Array.from({ length }, (_, index) => index + 1) });
  if (!sameEvents(whole.events, trickled.events)) return expected;
  return expected.map((event, index) => {
    const after = trickled.events[index]?.after;
    return 'frame' in event && after < length ? { ...event, due: after + 1 } : event;
  });
}

/** For a subject without a format, the right result is its own for the input in one chunk. */
export function uncutOracle(judged: Judged): StreamOracle {
  return {
    name: 'uncut',
    applies: () => true,
    async expect(test, untimed) {
      const run = (each: StreamCase): Promise<Transcript> => judged.run(each, undefined, 'quick');
      const plain = { ...uncut(test), audit: undefined };
      const whole = await run(plain);
      const rejected = rejects(whole, plain.ends.length);
      const events = await ownResult(plain, whole, !untimed && !rejected && judged.executors.decode.timing.sync, run);
      return { ...expectationOf(judged, test, events, judged.profile.traits, 'emitted'), rejected };
    },
    judge: (expected, transcript, test) =>
      expected.rejected ? judgeRejected(expected, transcript, test.ends) : judgeEvents(expected, transcript, test),
  };
}
