// Sorts what several subjects make of one case into groups that agree. None of them is taken to be right.
import type { StreamCase } from '../core/case.ts';
import { contentOf } from '../core/content.ts';
import { withoutFigures } from '../core/difference.ts';
import type { DisagreementKind } from '../core/disagreement.ts';
import type { Frame } from '../core/frame.ts';
import { groupBy } from '../core/group.ts';
import { joinedOutput } from '../core/joined.ts';
import type { Transcript } from '../core/transcript.ts';
import { framesIn } from '../core/transcript.ts';

/** What one subject makes of a case. */
export interface Reading {
  transcript: Transcript;
  /** Those before the first error. */
  frames: Frame[];
  content: string;
  /** `late`: it rejects the input only when that ends. */
  outcome: 'accepts' | 'rejects' | 'late' | 'hangs';
  /** The beginning of its error, without what it quotes of the input. */
  words: string;
  /** What its encoder wrote, where this is a reading of that. */
  encoded?: Buffer;
}

export interface ReadingRules {
  /** The frames are pieces of one stream. */
  joined: boolean;
  /** The subject gets all input at the end, so each error comes then. */
  oneShot: boolean;
  textIsBytes: boolean;
}

function wordsOf(message: string): string {
  const unquoted = withoutFigures(message.replace(/(['"`]).*\1|\b0x[\da-f]+/gis, ''));
  return (
    unquoted
      .match(/[a-z]{2,}/gi)
      ?.slice(0, 4)
      .join(' ') ?? ''
  );
}

export function readingOf(transcript: Transcript, test: StreamCase, rules: ReadingRules): Reading {
  const { events, fault } = transcript;
  const error = events.find((event) => 'error' in event);
  const before = error ? events.slice(0, events.indexOf(error)) : events;
  const pieces = framesIn(before);
  const frames = rules.joined ? [joinedOutput({ events: before }).output].filter(({ length }) => length) : pieces;
  const content = frames.map((frame) => contentOf(frame, rules.textIsBytes)).join(' ');
  const isLate = error && error.after >= test.ends.length && !rules.oneShot;
  const outcome = fault?.kind === 'hang' ? 'hangs' : isLate ? 'late' : error || fault ? 'rejects' : 'accepts';
  return { transcript, frames, content, outcome, words: wordsOf(error?.message ?? fault?.summary ?? '') };
}

/** Subjects that reject an input agree, whatever they deliver first: many APIs drop what is queued at an error. */
export function verdictOf({ outcome, content }: Reading): string {
  return outcome === 'accepts' ? `accepts ${content}` : outcome === 'hangs' ? outcome : 'rejects';
}

/** The indexes of the readings that agree, the largest group first. */
export function groupsOf(readings: readonly Reading[]): number[][] {
  const groups = groupBy([...readings.keys()], (index) => verdictOf(readings[index]));
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

/** For readings that do not all agree. */
export function kindOf(readings: readonly Reading[]): DisagreementKind {
  if (readings.some(({ outcome }) => outcome === 'hangs')) return 'hang';
  const accepting = readings.filter(({ outcome }) => outcome === 'accepts');
  if (accepting.length === readings.length) return 'frames';
  const waited = ({ outcome, content, transcript }: Reading): boolean =>
    outcome === 'late' &&
    accepting.every((other) => other.content === content || (transcript.lossy && other.content.startsWith(content)));
  return readings.some(waited) ? 'end' : 'rejected';
}
