import type { ReadableWritablePair } from 'node:stream/web';
import { type Adapter, gate, has, ignore } from './adapter.ts';

type Pair = ReadableWritablePair<unknown, Buffer>;

export const webStream: Adapter = {
  style: 'web-stream',
  accepts: (codec) =>
    has((codec as Pair | undefined)?.readable, 'getReader') && has((codec as Pair).writable, 'getWriter'),
  open(codec, recorder) {
    const reader = (codec as Pair).readable.getReader();
    const writer = (codec as Pair).writable.getWriter();
    recorder.lossy = true;
    const valve = gate();
    const drain = async (): Promise<void> => {
      for (let next = await reader.read(); !next.done; next = await reader.read()) {
        recorder.emit(next.value);
        if (valve.shut) await valve.shut;
      }
    };
    recorder.follow(drain(), true);
    // An error usually shows on both sides. The readable side has it in order with the frames, so that one counts.
    let refusal: { error: unknown } | undefined;
    const refused = (error: unknown): void => {
      refusal ??= { error };
    };
    return {
      valve,
      write: (chunk) => void writer.write(chunk).catch(refused),
      end() {
        recorder.busy = true;
        writer.close().catch(refused);
      },
      abort() {
        writer.abort().catch(ignore);
        reader.cancel().catch(ignore);
      },
      finished() {
        if (refusal) recorder.die(refusal.error);
        return refusal !== undefined;
      },
    };
  },
};
