import type { Transcript } from '../core/transcript.ts';

/** How much input the decoder had been given at its first error, from the chunk on that gave its last frame. */
export function heldAtError({ events }: Transcript, ends: readonly number[]): number {
  const index = events.findIndex((event) => 'error' in event);
  // An error at the end of input is not about the size of what it holds.
  if (index < 0 || events[index].after >= ends.length) return 0;
  return ends[events[index].after] - (ends[(events[index - 1]?.after ?? 0) - 1] ?? 0);
}
