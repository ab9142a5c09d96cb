// Output that is compared as one stream of bytes, wherever it was cut.

import type { Expectation } from './expectation.ts';
import { bytesOf } from './frame.ts';
import type { ErrorEvent, Transcript } from './transcript.ts';

/** The output up to the first error, and that error. */
export function joinedOutput({ events }: Pick<Transcript, 'events'>): { output: Buffer; failure?: ErrorEvent } {
  const parts: Buffer[] = [];
  for (const event of events) {
    if ('error' in event) return { output: Buffer.concat(parts), failure: event };
    parts.push(bytesOf(event.frame));
  }
  return { output: Buffer.concat(parts) };
}

/** The bytes that must come before the first error, and those with the ones that may follow them. */
export function joinedExpectation({ steps }: Expectation): { least: number; most: Buffer } {
  const error = steps.findIndex((step) => step.error);
  const frames = error < 0 ? steps : steps.slice(0, error);
  const least = frames.reduce((sum, { bytes, optional }) => sum + (optional ? 0 : (bytes?.length ?? 0)), 0);
  return { least, most: Buffer.concat(frames.flatMap(({ bytes }) => bytes ?? [])) };
}
