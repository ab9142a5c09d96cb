import { MIB } from '../../core/byte-size.ts';
import type { StreamCase } from '../../core/case.ts';
import type { Fault } from '../../core/transcript.ts';
import type { Feed } from './feed.ts';
import { retained } from './memory.ts';
import type { Waits } from './waits.ts';

/** Memory is first measured after this much input, when buffers and compiled code have settled, and then at each doubling. */
const WARM = MIB / 4;
const MOST_FED = 64 * MIB;
/** Growth of up to this much for each MiB fed is the noise of measuring. */
const NOISE = 24 * 1024;

/** A frame costs time whatever its size, so it counts as this much input, but as no more than four times its bytes. */
const LEAST_FRAME = 60;

/**
 * Feeds the last chunk again and again. The bounds are wide, so that a decoder which compacts only now and then stays
 * inside them, while one that keeps its input, or eight bytes for each frame, does not.
 */
export async function soak(feed: Feed, test: StreamCase, waits: Waits): Promise<Fault | undefined> {
  const { recorder } = feed;

  const size = test.input.length - (test.ends.at(-2) ?? 0);
  const limit = typeof test.options.maxLength === 'number' ? test.options.maxLength : undefined;
  const grew = (summary: string, site: string): Fault => ({ kind: 'memory', summary, site, unsteady: true });
  const reserved = process.memoryUsage().arrayBuffers;
  let warm: number | undefined;
  let before = 0;
  for (let fed = 0, next = WARM; size > 0 && feed.hasChunks; ) {
    feed.write();
    if (!feed.settled || !waits.timing.sync) await waits.afterWrite(feed, false);
    if (feed.hasChunks) continue;
    feed.rewind();
    const emitted = recorder.events.some((event) => 'frame' in event);
    fed += emitted ? Math.min(4 * size, Math.max(size, LEAST_FRAME * recorder.events.length)) : size;
    if (fed < next) {
      recorder.events.length = emitted ? 1 : 0;
      continue;
    }
    await waits.afterWrite(feed, true);
    const endless = !emitted && !recorder.events.some((event) => 'frame' in event);
    recorder.events.length = 0;
    // With no frames and no limit, holding on to the input is the decoder's job.
    if (endless && limit === undefined) return undefined;
    const now = retained();
    warm ??= now;
    if (
      endless &&
      (now - warm > 4 * MIB + 2 * (limit ?? 0) || process.memoryUsage().arrayBuffers - reserved > 100 * MIB)
    ) {
      return grew('holds on to a frame that is past maxLength', 'endless-frame');
    }
    if (now - warm > 20 * MIB || (fed >= MOST_FED && now - warm > 4 * MIB && now - before > 2 * MIB)) {
      return grew('its memory grows with the number of frames that it has finished', 'finished-frames');
    }
    if (fed >= MOST_FED || (next > WARM && now - before < (NOISE * next) / 2 / MIB + NOISE)) return undefined;
    before = now;
    next = next === WARM ? MIB : 2 * next;
  }
  return undefined;
}
