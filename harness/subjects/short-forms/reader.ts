// The source of the function here is copied into written tests, so it must use nothing else of this package.
import type { Context, IterableCodec, ReaderCodec } from '../contract.ts';

/** Gives the chunks to code that pulls them. No read from the source goes past the end of a chunk. */
export function driveReader(form: ReaderCodec, { emit, fail }: Pick<Context, 'emit' | 'fail'>): IterableCodec {
  return async function* (given) {
    const { Readable } = process.getBuiltinModule('node:stream');
    const { from, poll, ready, events = [] } = form;
    const text = form.text ? new TextDecoder('utf-8', { ignoreBOM: true }) : undefined;
    let [fed, exhausted] = [0, false];

    async function* chunks(): AsyncGenerator<Buffer | string> {
      for await (const chunk of given) {
        fed += chunk.length;
        yield text ? text.decode(chunk, { stream: true }) : chunk;
      }
      exhausted = from !== 'stream' && from !== 'file';
    }

    /** A read may be synchronous, so all of the input has to be there. */
    async function file(): Promise<object> {
      const left: Buffer[] = [];
      for await (const chunk of chunks()) if (chunk.length) left.push(Buffer.from(chunk));
      left.reverse();
      const take = (size: number): Buffer => {
        const chunk = left.pop() ?? Buffer.alloc(0);
        exhausted ||= !chunk.length;
        if (size < chunk.length) left.push(chunk.subarray(size));
        return chunk.subarray(0, size);
      };
      return {
        read: (want: number | Uint8Array = Number.POSITIVE_INFINITY, offset = 0, size?: number) =>
          typeof want === 'number' ? take(want) : take(size ?? want.length - offset).copy(want, offset),
      };
    }

    function stream(): object {
      const made = Readable.from(chunks(), { objectMode: false, highWaterMark: 1 });
      return made.on('error', () => {}).on('end', () => (exhausted = true));
    }

    function web(): object {
      const all = chunks();
      const pull = async (controller: ReadableStreamDefaultController): Promise<void> => {
        const { done, value } = await all.next();
        if (done) controller.close();
        else controller.enqueue(value);
      };
      return new ReadableStream({ pull }, { highWaterMark: 0 });
    }

    const source = (await { stream, web, file, iterable: chunks }[from]()) as never;
    const reader = Object('open' in form ? await form.open(source) : undefined);
    const next = 'read' in form ? () => form.read(source) : poll === undefined ? undefined : () => reader[poll]();
    if (!next && (Symbol.asyncIterator in reader || Symbol.iterator in reader) && !events.length) return yield* reader;
    if (!next) {
      reader.on?.('error', fail);
      for (const event of events)
        reader.on(event, (value: unknown) => emit(events.length > 1 ? { event, value } : value));
      if (from === 'stream' && !exhausted)
        await new Promise((resolve) => Object(source).on('end', resolve).on('close', resolve));
      return;
    }
    for (let count = 0; !ready || (await reader[ready]()); count++) {
      if (count > 1024 + 8 * fed) throw new Error('it never stops giving frames');
      try {
        const frame = await next();
        if (frame === undefined || frame === null) return;
        yield frame;
      } catch (error) {
        // To throw is one way for a reader to say that its source has ended.
        if (exhausted && !(error instanceof TypeError || error instanceof RangeError)) return;
        throw error;
      }
    }
  };
}
