// Feeds a decoder whose consumer pauses at a frame, or throws there.
import type { StreamCase } from '../../core/case.ts';
import { turn } from '../wait.ts';
import type { Feed } from './feed.ts';
import { HandlerError } from './recorder.ts';
import type { Waits } from './waits.ts';

/** A pause lasts for this many turns of the event loop after the last chunk. */
const TURNS = 3;

/** Writes every chunk, and leaves the feed running again. It may have ended the input. */
export async function feedConsumer(feed: Feed, { consumer, ends }: StreamCase, waits: Waits): Promise<void> {
  const { recorder, port } = feed;
  const { valve } = port;
  let [frames, paused, writing] = [0, false, true];
  const resume = async (): Promise<void> => {
    for (let turns = 0; turns < TURNS; turns++) await turn();
    if (!paused) return;
    paused = false;
    try {
      valve?.resume();
    } catch (error) {
      recorder.thrown(error);
    }
  };
  recorder.onFrame = () => {
    if (frames++ !== consumer?.at || recorder.over) return;
    // What is left of its chunk may wait for the next, so there has to be one.
    if (consumer.does === 'throw' && recorder.calling && recorder.at < ends.length - 1)
      throw new HandlerError('the handler of a frame threw');
    if (consumer.does !== 'pause' || !valve || (!writing && !valve.endsPaused)) return;
    paused = recorder.hasPaused = true;
    valve.pause();
    if (!writing) void resume();
  };
  feed.stopWaiting();
  while (feed.hasChunks) {
    feed.write();
    await turn();
    // A write that waits for the consumer has to be let go on.
    for (let turns = 0; recorder.busy && !paused && turns < TURNS; turns++) await turn();
    if (recorder.busy) [writing] = [false, await resume()];
    if (recorder.busy) await waits.afterWrite(feed, false);
    writing = true;
  }
  if (paused && valve?.endsPaused) feed.end();
  writing = false;
  await resume();
  if (!recorder.ending) await waits.afterWrite(feed, true);
  recorder.untimed ||= valve?.endsPaused === true || consumer?.does === 'throw';
}
