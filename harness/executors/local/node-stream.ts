import type { Duplex } from 'node:stream';
import type { Valve } from './adapter.ts';
import { type Adapter, has, type Port } from './adapter.ts';
import type { Recorder } from './recorder.ts';

/** Other stream libraries, and the old `through` kind, have only some of Node's members. */
type Stream = Pick<Duplex, 'on' | 'write' | 'end'> &
  Partial<Duplex> & { flush?(): void; _writableState?: { finished?: boolean } };

class StreamPort implements Port {
  readonly #stream: Stream;
  readonly #recorder: Recorder;

  constructor(stream: Stream, recorder: Recorder) {
    this.#stream = stream;
    this.#recorder = recorder;
    recorder.writeOnly = stream._writableState !== undefined && typeof stream.read !== 'function';
    stream.on('data', recorder.emit);
    let ends = 0;
    stream.on('end', () => {
      if (++ends === 2 && recorder.hasPaused)
        recorder.fault ??= { kind: 'wrong-output', summary: 'it ended twice', site: 'end' };
      recorder.close();
    });
    stream.on('error', (error) => {
      // Destroying a stream discards what it has queued, and streams that are piped together queue between them.
      if (stream.readableLength !== 0 || recorder.deferred || !recorder.sync) recorder.lossy = true;
      if (stream.destroyed || stream.errored || recorder.ending) recorder.die(error);
      else recorder.fail(error);
    });
  }

  get valve(): Valve | undefined {
    const stream = this.#stream;
    if (!has(stream, 'pause', 'resume')) return undefined;
    return { pause: () => stream.pause?.(), resume: () => stream.resume?.(), endsPaused: true };
  }

  write(chunk: Buffer): void {
    this.#stream.write(chunk);
  }

  end(): void {
    this.#recorder.busy = true;
    this.#stream.end();
  }

  /** As zlib's streams have it: it takes its turn among the writes. */
  flush(): void {
    this.#stream.flush?.();
  }

  abort(): void {
    this.#stream.destroy?.();
  }

  finished(): boolean {
    const stream = this.#stream;
    return stream.destroyed || (stream.writableFinished ?? stream._writableState?.finished ?? true);
  }
}

export const nodeStream: Adapter = {
  style: 'node-stream',
  accepts: (codec) => has(codec, 'pipe', 'write', 'on', 'end'),
  open: (codec, recorder) => new StreamPort(codec as Stream, recorder),
};
