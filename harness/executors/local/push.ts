import type { PushCodec } from '../../subjects/contract.ts';
import type { Valve } from './adapter.ts';
import { type Adapter, has, ignore, isPromise, type Port } from './adapter.ts';
import type { Recorder } from './recorder.ts';

class PushPort implements Port {
  readonly #codec: PushCodec;
  readonly #recorder: Recorder;

  constructor(codec: PushCodec, recorder: Recorder) {
    this.#codec = codec;
    this.#recorder = recorder;
  }

  get valve(): Valve | undefined {
    const codec = this.#codec;
    if (!has(codec, 'pause', 'resume')) return undefined;
    return { pause: () => codec.pause?.(), resume: () => this.#await(codec.resume?.()), endsPaused: false };
  }

  write(chunk: Buffer): void {
    this.#await(this.#codec.write(chunk));
  }

  end(): void {
    this.#await(this.#codec.end?.());
  }

  flush(): void {
    this.#await(this.#codec.flush?.());
  }

  abort(): void {
    const codec = this.#codec;
    const outcome = codec.abort ? codec.abort() : this.#recorder.ending ? undefined : codec.end?.();
    if (isPromise(outcome)) outcome.then(ignore, ignore);
  }

  #await(outcome: unknown): void {
    if (!isPromise(outcome)) return;
    this.#recorder.busy = true;
    this.#recorder.follow(outcome, false);
  }
}

export const push: Adapter = {
  style: 'push',
  accepts: (codec) => has(codec, 'write'),
  open: (codec, recorder) => new PushPort(codec as PushCodec, recorder),
};
