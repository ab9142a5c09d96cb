import { has, ignore, type Port } from './adapter.ts';
import { exactChunk } from './chunk.ts';
import type { Recorder } from './recorder.ts';

type Call = (bytes: Buffer) => unknown;

/** Emits what a one-shot function returned: a list of frames, or one. */
async function deliver(call: Call, bytes: Buffer, recorder: Recorder): Promise<void> {
  const result = await call(bytes);
  if (Array.isArray(result) || has(result, 'next'))
    for await (const frame of result as Iterable<unknown>) recorder.emit(frame);
  else if (result !== undefined && result !== null) recorder.emit(result);
}

/** `Buffer.concat` gives a view into a pool, and only a case that says so is to have a view. */
function joined(chunks: readonly Buffer[]): Buffer {
  const bytes = Buffer.concat(chunks);
  return exactChunk(bytes, 0, bytes.length);
}

/** The function gets the whole input, at its end. */
export function allAtOnce(decode: Call, recorder: Recorder): Port {
  const chunks: Buffer[] = [];
  recorder.lossy = true;
  recorder.untimed = true;
  return {
    write: (chunk) => void chunks.push(chunk),
    end() {
      recorder.busy = true;
      recorder.follow(deliver(decode, chunks.length === 1 ? chunks[0] : joined(chunks), recorder), true);
    },
    abort: ignore,
  };
}

/** The function gets each message in turn. */
export function oneByOne(encode: Call, recorder: Recorder): Port {
  recorder.untimed = true;
  return {
    write(message) {
      recorder.busy = true;
      recorder.follow(deliver(encode, message, recorder), false);
    },
    end: recorder.close,
    abort: ignore,
  };
}
