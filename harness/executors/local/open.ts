import type { TrackingAllocator } from '../../../impls/reference/buffer/tracking-allocator.ts';
import { Unpooled } from '../../../impls/reference/buffer/unpooled.ts';
import type { Message, StreamCase } from '../../core/case.ts';
import type { Options, Role } from '../../core/format.ts';
import { resolveOptions } from '../../core/options.ts';
import { Problem, sketch } from '../../core/problem.ts';
import { revive } from '../../core/snapshot.ts';
import type { CheckedSubject } from '../../subjects/validate.ts';
import { type Adapter, has, isPromise, type Port } from './adapter.ts';
import { asyncIterable } from './async-iterable.ts';
import { extendingOneByteBuf, handing, takingByteBufs } from './byte-buf-ports.ts';
import { nodeStream } from './node-stream.ts';
import { allAtOnce, oneByOne } from './one-shot.ts';
import { push } from './push.ts';
import type { Recorder } from './recorder.ts';
import { shortForms } from './short-forms.ts';
import { webStream } from './web-stream.ts';

/** In the order of detection: a Node stream also looks like a push object. */
const adapters: readonly Adapter[] = [webStream, nodeStream, asyncIterable, push, ...shortForms];

/** Makes instances of one side of a subject. */
export class Opener {
  /** For a benchmark: a `ByteBuf` wraps its chunk, as a copy would be counted against the subject. */
  wraps = false;
  /** Known once an instance has been made. */
  style: string;
  readonly #subject: CheckedSubject;
  readonly #role: Role;
  #known: { type: unknown; adapter: Adapter } | undefined;
  #last: { given: Options; shown: Options } | undefined;

  constructor(subject: CheckedSubject, role: Role) {
    this.#subject = subject;
    this.#role = role;
    this.style = subject.definition[role === 'encode' ? 'encode' : 'decode'] ? 'one-shot' : 'unknown';
  }

  open(
    { options: given, messages, buffers }: StreamCase,
    recorder: Recorder,
    alloc: TrackingAllocator,
  ): Port | Promise<Port> {
    const { definition, messages: supply } = this.#subject;
    const valueFor = (message: Message): unknown =>
      supply ? supply.valueOf(message) : revive(JSON.parse(message.json));
    const values = this.#role === 'encode' ? messages?.map(valueFor) : undefined;
    // A copy, because stream constructors write to the options that they are given.
    const options = { ...this.#shown(given) };
    const message = this.#role === 'encode' ? this.#subject.space.format.encoding?.message : undefined;
    const asMessages = (port: Port): Port => (message ? handing(port, (bytes) => message(bytes, options)) : port);
    if (this.style === 'one-shot') {
      if (this.#role === 'decode') return allAtOnce((bytes) => definition.decode?.(bytes, options), recorder);
      if (values)
        return handing(
          oneByOne((value) => definition.encode?.(value, options), recorder),
          () => values.shift(),
        );
      const take = this.#subject.space.format.output === 'stream' ? allAtOnce : oneByOne;
      return asMessages(take((bytes) => definition.encode?.(bytes, options), recorder));
    }
    const context = { emit: recorder.emit, fail: recorder.fail, alloc };
    const codec =
      this.#role === 'decode' ? definition.decoder?.(options, context) : definition.encoder?.(options, context);
    const adapt = (ready: unknown): Port => {
      const port = this.#adapt(ready, recorder);
      if (values) return handing(port, () => values.shift());
      if (definition.chunks !== 'ByteBuf') return asMessages(port);
      if (this.wraps) return handing(port, Unpooled.wrappedBuffer);
      if (buffers === 'extended') return extendingOneByteBuf(port, alloc);
      return takingByteBufs(port, alloc, this.style === 'push' ? undefined : recorder);
    };
    return isPromise(codec) ? Promise.resolve(codec).then(adapt) : adapt(codec);
  }

  /** Every option, with those that the subject is fixed to exactly as it wrote them. */
  #shown(given: Options): Options {
    if (this.#last?.given === given) return this.#last.shown;
    const { definition, space } = this.#subject;
    const shown = { ...resolveOptions(space.format, given) };
    for (const [name, value] of Object.entries(shown)) {
      if (Array.isArray(value))
        shown[name] = value.map((item) => (item instanceof Uint8Array ? Buffer.from(item) : item));
    }
    for (const [name, value] of Object.entries(definition.options ?? {})) {
      if (!space.varies.includes(name) && value !== undefined && value !== null) shown[name] = value;
    }
    this.#last = { given, shown };
    return shown;
  }

  #adapt(codec: unknown, recorder: Recorder): Port {
    // Instances of one class have one style, which spares most cases the detection.
    const type = codec?.constructor;
    if (this.#known && this.#known.type === type) return this.#known.adapter.open(codec, recorder);
    const adapter = adapters.find((each) => each.accepts(codec));
    if (adapter) {
      this.style = adapter.style;
      if (type && type !== Object) this.#known = { type, adapter };
      return adapter.open(codec, recorder);
    }
    const field = `${this.#role}r`;
    if (has(codec, 'next'))
      throw new Problem(
        `${field}: must return the generator function, not be one. Write: ${field}: () => async function* (chunks) { … }`,
      );
    throw new Problem(
      `${field}: returned ${sketch(codec)}. It must return a Node stream, { readable, writable }, a function over an async iterable, { write(chunk), end?() }, or a short form such as { parser, feed: 'push' }`,
    );
  }
}
