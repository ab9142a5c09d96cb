// The source of the function here is copied into written tests, so it must use nothing else of this package.
import type { Context, ParserCodec, PushCodec } from '../contract.ts';

/** Drives an object by the methods and events that a subject names. */
export function driveParser(form: ParserCodec, { emit, fail }: Pick<Context, 'emit' | 'fail'>): PushCodec {
  const parser = form.parser as Record<string | symbol, (...args: unknown[]) => unknown>;
  const { feed, write, poll, ready, end, events = [] } = form;
  const text = form.text ? new TextDecoder('utf-8', { ignoreBOM: true }) : undefined;
  let fed = 0;

  const listen = (parser.on ?? parser.addEventListener)?.bind(parser);
  listen?.('error', fail);
  for (const event of events)
    listen(event, (value: unknown, ...more: unknown[]) =>
      emit(events.length > 1 || more.length ? { event, value, ...(more.length && { more }) } : (value ?? event)),
    );

  const isPromise = (value: unknown): value is Promise<unknown> => typeof Object(value).then === 'function';
  /** Stays synchronous for as long as the parser does. */
  const after = (value: unknown, next: (value: unknown) => unknown): unknown =>
    isPromise(value) ? value.then(next) : next(value);
  const isNothing = (value: unknown): boolean => value === undefined || value === null || value === false;
  const isMany = (value: unknown): value is Iterable<unknown> =>
    Array.isArray(value) || (typeof Object(value).next === 'function' && Symbol.iterator in Object(value));

  function deliver(result: unknown): unknown {
    if (isMany(result)) for (const frame of result) emit(frame);
    else if (Symbol.asyncIterator in Object(result))
      return (async () => {
        for await (const frame of result as AsyncIterable<unknown>) emit(frame);
      })();
    else if (!isNothing(result) && result !== parser) emit(result);
    return undefined;
  }

  function drain(polls = 0): unknown {
    const isLast = (result: unknown): boolean =>
      isNothing(result) || isMany(result) || Symbol.asyncIterator in Object(result);
    for (let done = polls; poll !== undefined && (!ready || parser[ready]()); done++) {
      if (done > 1024 + 8 * fed) throw new Error(`${String(poll)}() never stops giving frames`);
      const result = parser[poll]();
      if (isPromise(result))
        return result.then((value) => after(deliver(value), () => isLast(value) || drain(done + 1)));
      const delivered = deliver(result);
      if (isLast(result)) return delivered;
    }
    return undefined;
  }

  const picked = (result: unknown): unknown => (form.frames && result ? form.frames(result as never) : result);
  const call = (name: string, args: unknown[]): unknown =>
    after(parser[name](...args), (result) => {
      // A method that returns no frames may return its error, as the parsers of Node.js do.
      if (!feed && result instanceof Error) throw result;
      return after(feed && deliver(picked(result)), () => drain());
    });
  const give = (chunk: Buffer | string): unknown => call(feed ?? write, form.args?.(chunk as Buffer) ?? [chunk]);

  return {
    write(chunk) {
      fed += chunk.length;
      return give(text ? text.decode(chunk, { stream: true }) : chunk);
    },
    end() {
      const rest = text?.decode();
      return after(rest && give(rest), () => {
        if (!end) return undefined;
        // A writable stream has handled its input only when it says so.
        if (end !== 'end' || !('_writableState' in parser)) return call(end, []);
        return new Promise((resolve) => {
          for (const event of ['finish', 'close', 'error']) listen(event, resolve);
          parser.end();
        });
      });
    },
    abort() {},
  };
}
