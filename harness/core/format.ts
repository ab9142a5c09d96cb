import type { Arbitrary } from 'fast-check';
import type { ErrorClass, Transcript } from './transcript.ts';

export type Options = Readonly<Record<string, unknown>>;
export type Traits = Readonly<Record<string, string>>;

/** What every expected frame or error may say of itself. */
export interface Due {
  /** The number of input bytes after which it must have been emitted. Left out, it may wait for the end. */
  due?: number;
  /** A correct subject may leave it out. */
  optional?: boolean;
}

/** Bytes, a string for its UTF-8, or any other value, which is compared by its fields. */
export type FrameValue = Uint8Array | string | number | bigint | boolean | object | null;

/** One step of the right result, with frames of type `F`. Nothing is judged from an `unspecified` on. */
export type Expected<F = FrameValue> =
  | ({ frame: F } & Due)
  | ({
      error: ErrorClass | 'any';
      /** The rule that the input breaks, in a few words that do not vary with the input. */
      why?: string;
    } & Due)
  | { unspecified: true };

export interface OptionSpec<V = unknown, O = Options> {
  summary?: string;
  /** A function derives the default from the options listed before this one. */
  default?: V | ((options: O) => V);
  required?: boolean;
  /** What to try when a subject varies the option, simplest first. `undefined` stands for the default. */
  values?: readonly (V | undefined)[];
  /** Turns what a user wrote into a value, or throws an error that says what was wanted. */
  parse?(written: unknown): V;
  /** Values for the shrinker to try. Without it, those earlier in `values`. */
  simpler?(value: V): (V | undefined)[];
  /** Names what matters about a value, so that findings which differ only in the rest count as one. */
  marks?(value: V): string[];
  /** The option means nothing to the other role. */
  role?: Role;
}

/** Runs an input on the subject. Resolves to nothing when the subject does not support the changed options. */
export type Observer<O> = (input: Buffer, changes?: Partial<O>, cuts?: number[]) => Promise<Transcript | undefined>;

export interface TraitSpec<O = Options> {
  summary?: string;
  /** The first is the default. */
  values: readonly string[];
  /** Values that a subject must declare, because a probe cannot tell them from a fault. */
  unprobed?: readonly string[];
  /** Finds the value directly. Without it, the value under which the model best fits the `probes` is taken. */
  observe?(run: Observer<O>, options: O): Promise<string | undefined>;
  role?: Role;
}

/** Where one frame lies in the input: header, body, trailer. */
export interface Span {
  start: number;
  bodyStart: number;
  bodyEnd: number;
  end: number;
  /** The input ends, or stops making sense, inside this frame. */
  unfinished?: boolean;
  /** The body's size according to the header. */
  announced?: number;
}

/** Sources of inputs. The harness adds the cuts. */
export interface Generators {
  valid: Arbitrary<Uint8Array | string>;
  /** At and around the limits. */
  boundary?: Arbitrary<Uint8Array | string>;
  malformed?: Arbitrary<Uint8Array | string>;
}

/** How a format's encoders are judged. */
export interface Encoding<O> {
  /** The bytes that the messages become. Frames are joined before they are compared. */
  model(messages: readonly Buffer[], options: O, traits: Traits): Expected[];
  /**
   * For a format with many right encodings: decodes an encoder's whole output, and checks its headers against the
   * options. `model` then gives what this must return. A string says why the output is not valid.
   */
  readBack?(output: Buffer, options: O, traits: Traits): Buffer | string;
  /** Lists of messages to encode. */
  generate(options: O): Arbitrary<Uint8Array[]>;
  /** For encoders that take values and not bytes: the value that a message's bytes stand for. It must take any bytes. */
  message?(bytes: Buffer, options: O): unknown;
}

/** A wire format. Only `name`, `model` and `generate` are needed; the rest sharpens the search and the findings. */
export interface Format<O = Options, F = FrameValue> {
  name: string;
  summary?: string;
  /**
   * `stream`: output is compared as one stream of bytes. Optional frames come last, and any beginning of them may be
   * emitted. An encoder's messages are cuts of one input.
   */
  output?: 'frames' | 'stream';
  /** An instance takes milliseconds to set up, as a compressor does, so far fewer cases are run. */
  heavy?: boolean;
  options?: { [K in keyof O]?: OptionSpec<O[K], O> };
  traits?: Readonly<Record<string, TraitSpec<O>>>;
  /** The right result for the whole input, as a decoder that resumes after errors would give it. Pure. */
  model(input: Buffer, options: O, traits: Traits): Expected<F>[];
  generate(options: O, traits: Traits): Generators;
  /** Inputs that every run tries, such as one for each rule and each side of a limit. */
  fixedInputs?(options: O): Iterable<Buffer>;
  /** Rules out combinations of options that a subject could rightly refuse to be made with. */
  sensible?(options: O): boolean;
  /** Inputs whose results tell the trait values apart. The first is a plain, complete stream. */
  probes?(options: O): Buffer[];
  /** Other options to probe under, where the subject varies them. */
  probeOptions?: readonly Partial<O>[];
  /** Where the frames lie. Cuts are aimed at these offsets, and findings shrink a frame at a time. */
  layout?(input: Buffer, options: O, traits: Traits): Span[];
  /** One message as it travels, or nothing if it cannot. Streams of chosen sizes are built with it. */
  wire?(message: Buffer, options: O): Buffer | undefined;
  /** What must follow the last `wire`d message, in a format whose streams have an end of their own. */
  closing?(options: O): Buffer;
  /** The start of a frame that no amount of the letter `a` completes, if there is one. */
  endless?(options: O): Buffer | undefined;
  /** Frames that may be corrupt, for a format in which a new decoder can start at any frame. */
  corrupt?(options: O): Buffer[];
  /** A few tokens, every short sequence of which is tried under every partition. */
  alphabet?(options: O): Buffer[];
  /** Makes the checksums of a mutated input right again, as far as it can be read. */
  repair?(input: Buffer, options: O): Buffer;
  encoding?: Encoding<O>;
}

/** Adds types, and nothing else. The format is checked when a subject that uses it is loaded. */
export function defineFormat<O = Options, F extends FrameValue = Uint8Array | string>(
  format: Format<O, F>,
): Format<O, F> {
  return format;
}

export type Side = 'decode' | 'encode';

export type Role = Side | 'buffer';

export const NO_FORMAT = 'none';
