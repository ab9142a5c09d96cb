import { chunksOf, fromChunks, ordinary, type StreamCase } from '../core/case.ts';
import { withoutFigures } from '../core/difference.ts';
import { ANY_RESULT } from '../core/expectation.ts';
import type { ErrorEvent, Event, Fault, Transcript } from '../core/transcript.ts';
import { unexpected } from './error-faults.ts';
import { judge } from './judge.ts';
import { modelled } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { leadingFrames, sameEvents } from './uncut.ts';

/** Each offset may cost a run, so a longer input is not judged. */
export const LONGEST_RECOVERY = 64;
/** So many errors from one chunk show that a decoder works through its input, and does not just repeat a refusal. */
const BURST = 3;

const isError = (event: Event): boolean => 'error' in event;

/** The case without its first bytes, cut at the same places. */
function from(test: StreamCase, offset: number): StreamCase {
  const chunks = chunksOf({
    input: test.input.subarray(offset),
    ends: test.ends.flatMap((end) => (end > offset ? [end - offset] : [])),
  });
  return { ...test, ...fromChunks(chunks) };
}

interface Claim {
  /** Whether a new decoder's events, from some offset, account for a step of the old one. */
  heldBy(events: readonly Event[]): boolean;
  /** How many offsets must do so. */
  steps: number;
  otherwise: string;
}

/**
 * The complaint about some other frame that a decoder makes at chunk after chunk: its first error's words, with other
 * figures. One that has stopped repeats that error, says that it has stopped, or counts what it drops.
 */
function stuckOn([first, ...later]: readonly ErrorEvent[]): string | undefined {
  const words = ({ message }: ErrorEvent): string => withoutFigures(message);
  if (new Set(later.map(({ after }) => after)).size < 2) return undefined;
  const [{ message }] = later;
  const stuck = later.every((error) => error.message === message) && words(later[0]) === words(first);
  return stuck && message !== first.message ? message : undefined;
}

/** What a decoder's events, from its first error on, say of where it went on. Nothing, if it stopped. */
function claimOf(events: readonly Event[]): Claim | undefined {
  const first = events.findIndex((event) => !isError(event));
  if (first >= 0) {
    const frames = leadingFrames(events.slice(first));
    return {
      heldBy: (fresh) => sameEvents(frames, fresh.slice(0, frames.length)),
      steps: 1,
      otherwise: 'gives frames that a new decoder reads from no later offset',
    };
  }
  const stuck = stuckOn(events.filter((event) => 'error' in event));
  if (stuck !== undefined) {
    return {
      heldBy: ([event]) => event !== undefined && 'error' in event && event.message === stuck,
      steps: 1,
      otherwise: 'rejects input that a new decoder would not',
    };
  }
  if (!events.some(({ after }, index) => events[index + BURST - 1]?.after === after)) return undefined;
  return {
    // Only a first event counts, since what follows it may have the very fault.
    heldBy: (fresh) => fresh.slice(0, 1).some(isError),
    steps: events.length - 1,
    otherwise: 'rejects input that a new decoder would not',
  };
}

async function faultInRecovery(judged: Judged, test: StreamCase, transcript: Transcript): Promise<Fault | undefined> {
  const expected = modelled(judged, test);
  const rejection = expected.steps.findIndex(({ error }) => error);
  if (expected.steps[rejection]?.error !== 'corrupt' || test.input.length > LONGEST_RECOVERY) return undefined;
  // A fault up to the error is for the model to report.
  if (transcript.lossy || transcript.hidesErrors || judge(expected, transcript, test.ends)) return undefined;
  const index = transcript.events.findIndex(isError);
  if (index < 0) return undefined;
  for (const [at, event] of transcript.events.entries())
    if (at > index && 'error' in event && event.crash) return unexpected(event, at);
  // What comes at the end of input may be whatever was left over.
  const claim = claimOf(transcript.events.slice(index).filter(({ after }) => after < test.ends.length));
  if (!claim) return undefined;
  const start = expected.steps[rejection - 1]?.due ?? 0;
  let left = claim.steps;
  for (let offset = start + 1; offset < test.input.length && left > 0; offset++)
    if (claim.heldBy((await judged.run(from(test, offset), undefined, 'patient')).events)) left--;
  if (left === 0) return undefined;
  const summary = `goes on after a corrupt frame, but ${claim.otherwise}`;
  return { kind: 'wrong-output', index: index + 1, summary, site: 'recovery' };
}

/**
 * After a corrupt frame a decoder may stop, or go on wherever it likes. If it goes on, it must do so as a new decoder
 * would from there: nothing of the rejected frame may remain.
 */
export function recoveryOracle(judged: Judged): StreamOracle {
  return {
    expect: () => ANY_RESULT,
    async execute(test) {
      const plain = ordinary(test);
      const transcript = await judged.run(plain, undefined, 'patient');
      return { ...transcript, fault: transcript.fault ?? (await faultInRecovery(judged, plain, transcript)) };
    },
    judge: (_, { fault }) => fault,
  };
}
