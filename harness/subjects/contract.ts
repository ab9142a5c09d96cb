import type { Arbitrary } from 'fast-check';
import type { ByteBuf } from '../../impls/reference/buffer/byte-buf.ts';
import type { ByteBufAllocator } from '../../impls/reference/buffer/byte-buf-allocator.ts';
import type { Format, Options } from '../core/format.ts';
import type { ErrorClass } from '../core/transcript.ts';
import type { Description } from '../formats/described/description.ts';
import type { FormatOptions } from '../formats/registry.ts';
import type { TraitsOf } from '../formats/trait-types.ts';
import type { WrittenSample } from '../samples/sample.ts';
import type { BufferSubject } from './kinds/buffer.ts';

/** What a decoder or an encoder is given for one case. */
export interface Context {
  /** Reports a frame. The harness owns a `ByteBuf` from here on, and releases it. */
  emit(frame: unknown): void;
  /** Reports an error. Unlike a throw, it leaves the decoder free to resume. */
  fail(error?: unknown): void;
  /** An allocator that knows which of its buffers are alive. */
  alloc: ByteBufAllocator;
}

/** Takes chunks, and reports through the context. A returned promise is awaited. */
export interface PushCodec<Chunk = Buffer> {
  write(chunk: Chunk): unknown;
  end?(): unknown;
  /** For an encoder: called between messages in some cases. */
  flush?(): unknown;
  /** Called from within `emit`, as by a consumer that cannot keep up. More chunks may still come. */
  pause?(): unknown;
  /** Called later. Every frame that is complete is then due. */
  resume?(): unknown;
  /** Called in place of `end` when the input is given up, as after an error. */
  abort?(): unknown;
}

export interface NodeStreamCodec {
  write(chunk: Buffer): unknown;
  pipe(...args: never[]): unknown;
}

export interface WebStreamCodec {
  readable: object;
  writable: object;
}

export type IterableCodec<Chunk = Buffer> = (chunks: AsyncIterable<Chunk>) => AsyncIterable<unknown>;

/** What a short form may say of where its frames come from. Each string is the name of a method, or of an event. */
interface Outlets {
  /** Called until it gives nothing. A list or an iterator that it gives is all that there is for now. */
  poll?: string | symbol;
  /** Asked before each `poll`. */
  ready?: string;
  /** Each of these events is a frame. An `error` event is an error. */
  events?: readonly string[];
  /** It takes strings, so the input is read as UTF-8. */
  text?: boolean;
}

/** An object that takes chunks by one of its methods. */
export type ParserCodec = Outlets & {
  parser: object;
  /** The method to call at the end of input. */
  end?: string;
  /** The arguments for a chunk, where it is not the only one. */
  args?(chunk: Buffer): unknown[];
  /** Picks the frames out of what `feed` or `end` returns. */
  frames?(result: never): unknown;
} & ({ feed: string; write?: undefined } | { write: string; feed?: undefined });

/** Code that pulls its input from a source. */
export type ReaderCodec = Outlets & {
  /** A Node stream, a web stream, an async iterable, or an object with `read(size)` or `read(buffer)`. */
  from: 'stream' | 'web' | 'iterable' | 'file';
} & ({ read(source: never): unknown } | { open(source: never): unknown });

/** An implementation in any of the streaming styles. The style is detected. */
export type Codec<Chunk = Buffer> =
  PushCodec<Chunk> | NodeStreamCodec | WebStreamCodec | IterableCodec<Chunk> | ParserCodec | ReaderCodec;

/** An implementation under test. `O` is the type of its format's options. */
export interface Subject<O = Options, Chunk = Buffer> {
  name: string;
  version?: string;
  /** One sentence for reports. */
  description?: string;
  /** Left out for a protocol without a model. Then `samples` is required. */
  format?: keyof FormatOptions | Format<O> | Description;
  /** The options that it is fixed to. */
  options?: Partial<O>;
  /** The options that the harness may vary. */
  varies?: readonly (keyof O & string)[];
  /** Its dialect. What is not declared is probed. */
  traits?: Readonly<Record<string, string>>;
  /** `ByteBuf`: each chunk or message comes as a buffer from `alloc`, which the subject then owns. */
  chunks?: 'Buffer' | 'ByteBuf';
  /** What is behind `alloc`. The default is unpooled. */
  allocator?: 'unpooled' | 'pooled';
  /** Example streams. */
  samples?: readonly WrittenSample[];
  /** What its encoder is given, and its decoder must give back: a list, or a fast-check arbitrary. */
  messages?: readonly unknown[] | Arbitrary<unknown>;
  /** It promises to hold no more than this at once, of unfinished input or of output: bytes, or a size such as `'10MiB'`. */
  maxBuffered?: number | string;
  /** A body comes in pieces: neighbouring frames that have this field, and agree in all else, are one. */
  pieces?: string | readonly string[];
  /** Fields of these names, at any depth, are neither read nor compared. */
  ignore?: readonly string[];
  /** Turns the frames of a case into the list to compare. It is applied to the expected frames too. */
  normalize?(frames: never[]): readonly unknown[];
  /** Without a format: `stream` if its output is one stream of bytes that may come in any pieces, as a decompressor's is. */
  output?: 'frames' | 'stream';
  /** Called once a case. */
  decoder?(options: O, context: Context): Codec<Chunk> | Promise<Codec<Chunk>>;
  encoder?(options: O, context: Context): Codec<Chunk> | Promise<Codec<Chunk>>;
  /** Decodes a whole input to a list of frames, or to one. May be async. */
  decode?(bytes: Buffer, options: O): unknown;
  /** Encodes one message. May be async. */
  encode?(bytes: Buffer, options: O): unknown;
  /** Gives the class of an error, or `crash` for one that is no rejection. Without it, `error.code` is read. */
  classify?(error: unknown): ErrorClass | 'crash' | undefined;
}

type FormatName = keyof FormatOptions;
type ChunkKind = NonNullable<Subject['chunks']>;
type ChunkOf<C extends ChunkKind> = [C] extends ['ByteBuf'] ? ByteBuf : Buffer;

/** The options of every format at once. */
type AnyOptions = { [N in FormatName]: (options: FormatOptions[N]) => void }[FormatName] extends (
  options: infer All,
) => void
  ? All
  : never;

/** `N` is the type of the `format` field. Unless that names one built-in format, the options are `O`. */
type OptionsOf<N, O> = [N] extends [object] ? O : [FormatName] extends [N] ? O : FormatOptions[N & FormatName];

type Fields<O, C extends ChunkKind> = Omit<Subject<O, ChunkOf<C>>, 'format' | 'chunks'>;

/** A name that is wrong leaves `N` as all names. The other fields are then let be, so that the error is only on `format`. */
type Written<O, N, C extends ChunkKind> = [N] extends [object]
  ? Fields<O, C>
  : [N] extends ['buffer']
    ? BufferSubject
    : 'buffer' extends N
      ? Omit<Fields<AnyOptions, C>, 'options'> & { options?: object; buffers?: unknown }
      : [FormatName] extends [N]
        ? Fields<O, C>
        : Omit<Fields<OptionsOf<N, O>, C>, 'traits'> & { traits?: TraitsOf<N & FormatName> };

/** Adds types, and nothing else. Those of the options and traits follow from the format. */
export function defineSubject<
  O = Options,
  N extends FormatName | 'buffer' | object = never,
  C extends ChunkKind = 'Buffer',
>(
  subject: { format?: N | Format<O> | Description; chunks?: C } & Written<O, N, C>,
): 'buffer' extends N ? BufferSubject : Subject<OptionsOf<N, O>, ChunkOf<C>>;
export function defineSubject(subject: object): object {
  return subject;
}
