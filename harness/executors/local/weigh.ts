// Feeds a decoder whose output is only counted, and measures the most that it holds at once.
import { KIB, MIB } from '../../core/byte-size.ts';
import { bytesFed, type StreamCase } from '../../core/case.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { BYTES_A_BRANCH, countBuiltIns } from '../../coverage/built-ins.ts';
import { CutOff } from '../../coverage/runaways.ts';
import { countSteps } from '../../coverage/runtime.ts';
import type { Feed } from './feed.ts';
import { inUse, retained } from './memory.ts';
import type { Waits } from './waits.ts';

/** A shorter input can only be a claim of a size, which shows without the cost of a collection. */
const FEW_BYTES = 256;

export async function feedAndWeigh(feed: Feed, test: StreamCase, waits: Waits): Promise<void> {
  const { recorder } = feed;
  const { weigh, again = 0 } = test;
  const isShort = bytesFed(test) <= FEW_BYTES;
  const before = !weigh ? 0 : isShort ? inUse() : retained();
  let [held, frames, output] = [0, 0, 0];
  const measure = (): void => {
    if (weigh && inUse() - before > Math.max(held, MIB / 2)) held = Math.max(held, retained() - before);
  };
  // Each frame counts as progress, so nothing else would end a loop that emits for ever. Other cases report that loop.
  const mostFrames = 2 * bytesFed(test) + (again ? 1000 : 2 ** 22);
  recorder.onDropped = (size) => {
    if (frames > mostFrames) {
      recorder.untested = 'a case was stopped, as it gave far more frames than it had bytes';
      recorder.close();
      throw new CutOff('stopped by framecheck');
    }
    // Output that was gathered before any of it was handed over is all there at its first frames.
    if (!again && (frames < 3 || (output < 64 * KIB && output + size >= 64 * KIB))) measure();
    frames++;
    output += size;
    held = Math.max(held, size);
    heartbeat.beat();
  };
  const feedAll = async (): Promise<void> => {
    for (let left = again; feed.hasChunks && !recorder.errors; ) {
      feed.write();
      if (!feed.settled || !waits.timing.sync) await waits.afterWrite(feed, false);
      if (!feed.hasChunks && left-- > 0) feed.rewind();
    }
    if (!waits.timing.sync) await waits.afterWrite(feed, true);
    if (recorder.untimed && !again) {
      feed.end();
      await waits.afterEnd(feed, undefined, false);
    }
  };
  // Steps tell how long a case can be afforded, and a decoder that copies all it holds for each byte takes few branches.
  let inBuiltIns = 0;
  const branches = await countSteps(async () => {
    if (weigh) await feedAll();
    else inBuiltIns = await countBuiltIns(feedAll);
  });
  recorder.steps = branches + Math.floor(inBuiltIns / BYTES_A_BRANCH);
  // With no output, whatever it took for one input it held at once, even if it has let go of it by now.
  if (weigh && !again && !frames) held = inUse() - before;
  else if (!recorder.errors) measure();
  recorder.dropped = frames;
  recorder.held = weigh ? Math.max(0, held) : undefined;
}
