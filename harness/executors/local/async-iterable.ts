import type { IterableCodec } from '../../subjects/contract.ts';
import { type Adapter, gate, ignore } from './adapter.ts';

export const asyncIterable: Adapter = {
  style: 'async-iterable',
  accepts: (codec) => typeof codec === 'function',
  open(codec, recorder) {
    const queue: Buffer[] = [];
    let state: 'open' | 'ended' | 'aborted' = 'open';
    let wake = ignore;
    async function* chunks(): AsyncGenerator<Buffer> {
      while (state !== 'ended' || queue.length) {
        if (state === 'aborted') throw new Error('The input was aborted');
        if (queue.length) yield queue.shift() as Buffer;
        else {
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
        }
      }
    }
    const valve = gate();
    const drain = async (): Promise<void> => {
      for await (const frame of await (codec as IterableCodec)(chunks())) {
        recorder.emit(frame);
        if (valve.shut) await valve.shut;
      }
    };
    recorder.follow(drain(), true);
    return {
      valve,
      write(chunk) {
        queue.push(chunk);
        wake();
      },
      end() {
        recorder.busy = !recorder.closed;
        state = 'ended';
        wake();
      },
      abort() {
        state = 'aborted';
        wake();
      },
    };
  },
};
