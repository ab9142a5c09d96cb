import { toBuffer } from '../core/bytes.ts';
import type { Case } from '../core/case.ts';
import type { Expected } from '../core/format.ts';
import type { Event, Transcript } from '../core/transcript.ts';

/** Up to this size, an input is also fed a byte at a time, to learn how early each frame can come. */
const TIMED_UP_TO = 512;

export function sameEvents(a: readonly Event[], b: readonly Event[]): boolean {
  const same = (event: Event, other: Event): boolean =>
    'frame' in event ? 'frame' in other && toBuffer(event.frame).equals(toBuffer(other.frame)) : 'error' in other;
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

/** For a subject without a format, the right result is its own for the whole input. */
export async function selfModel(
  plain: Case,
  sync: boolean,
  run: (test: Case) => Promise<Transcript>,
): Promise<Expected[]> {
  const whole = await run(plain);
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
