import { NO_BYTES } from './bytes.ts';
import type { Claim } from './claim.ts';
import { carriedResult, topicOf } from './claim.ts';
import type { Options, Side } from './format.ts';
import type { Script } from './script.ts';

export const CONSUMER_ACTS = ['pause', 'throw'] as const;
export type ConsumerAct = (typeof CONSUMER_ACTS)[number];

/** Makes names differ from one repeat of a chunk to the next. */
export const STAMP = 'qzqzqz';

/** How an input reaches the subject. */
export interface Delivery {
  /** The offset at which each chunk ends. A repeated offset is an empty chunk; the last is the input's length. */
  ends: readonly number[];
  /** Each chunk is a view into a larger buffer, with other bytes on both sides. */
  view?: boolean;
  /** Chunks for a second instance, which is fed one before each of ours. */
  interleaved?: readonly Buffer[];
  /** Inputs that come first, each in one chunk to an instance of its own. */
  earlier?: readonly Buffer[];
  /** What the consumer does as it gets the frame with this index: it pauses for a while, or its handler throws. */
  consumer?: { does: ConsumerAct; at: number };
  /** The last chunk comes this many more times, each with its number in place of `STAMP`. Frames are only counted. */
  again?: number;
  /** The executor measures the most memory that the subject holds. Frames are only counted. */
  weigh?: boolean;
  /** An encoder is flushed after every so many messages. */
  flush?: number;
  /** The caller goes on using its memory. It overwrites each chunk once that is taken, or adds the next to the same `ByteBuf`. */
  buffers?: 'reused' | 'extended';
  /**
   * Set where the executor is to watch what the subject holds as the input ends. It is closed as usual, or given up,
   * or its last chunk comes again and again.
   */
  ending?: 'close' | 'abort' | 'endless';
}

/** One of a subject's `messages`. */
export interface Message {
  /** Its snapshot, which is all that is needed of a plain value. */
  json: string;
  /** Where to get the value itself again: its index in the list, or the seed and the shrinks that gave it. */
  origin: readonly number[];
}

interface Repeatable {
  /** Run the case this many times, for a fault that builds up in the process. */
  repeat?: number;
}

/** What a subject is given: bytes for a decoder, or for an encoder, a message in each chunk. */
export interface Input {
  role: Side;
  /** As given: an option that is absent is at its default. */
  options: Options;
  input: Buffer;
  /** The values that an encoder gets, one for each chunk. A decoder's input is what the encoder made of them. */
  messages?: readonly Message[];
  /** The decoder's frames go on to the encoder, and what that writes is the case's output. */
  reencoded?: boolean;
}

/** An input, one way to deliver it, and what must be true then. */
export interface StreamCase extends Input, Delivery, Repeatable {
  /** Left out, it is the subject's usual one: `model` where there is a format, and otherwise `uncut`. */
  claim?: Claim;
}

/** Calls on buffers. */
export interface ScriptCase extends Repeatable {
  role: 'buffer';
  script: Script;
  /** Everything is released after the script, and nothing may remain. */
  closes?: boolean;
}

export type Case = StreamCase | ScriptCase;

export function scriptCase(script: Script, closes: boolean): ScriptCase {
  return { role: 'buffer', script, closes };
}

/** The side whose output a case gives. */
export function outputSide({ role, reencoded }: Input): Side {
  return reencoded ? 'encode' : role;
}

/** The bytes that a case feeds. A script feeds none. */
export function inputOf(test: Case): Buffer {
  return test.role === 'buffer' ? NO_BYTES : test.input;
}

/** Whether the case runs a second instance, and so may leave state behind that spoils the process for other cases. */
export function hasSecondInstance(test: Case): boolean {
  return test.role !== 'buffer' && (test.interleaved ?? test.earlier) !== undefined;
}

export function whole(input: Uint8Array): number[] {
  return input.length ? [input.length] : [];
}

/** A decoder's case with no claim of its own, in one chunk unless `ends` says otherwise. */
export function decodeCase(options: Options, input: Buffer, ends: Delivery['ends'] = whole(input)): StreamCase {
  return { role: 'decode', options, input, ends };
}

export function chunksOf({ input, ends }: Pick<StreamCase, 'input' | 'ends'>): Buffer[] {
  return ends.map((end, index) => input.subarray(index ? ends[index - 1] : 0, end));
}

export function fromChunks(chunks: readonly Uint8Array[]): Pick<StreamCase, 'input' | 'ends'> {
  let offset = 0;
  const ends = chunks.map((chunk) => {
    offset += chunk.length;
    return offset;
  });
  return { input: Buffer.concat(chunks), ends };
}

export function hasEmptyChunk(ends: readonly number[]): boolean {
  return ends.some((end, index) => end === (index ? ends[index - 1] : 0));
}

/** Whether the executor counts frames and drops them, since there may be gigabytes. */
export function dropsFrames({ again, weigh }: Delivery): boolean {
  return again !== undefined || weigh === true;
}

/** How many bytes a case feeds, with its repeats. */
export function bytesFed({ input, ends, again = 0 }: StreamCase): number {
  return input.length + again * (input.length - (ends.at(-2) ?? 0));
}

/** Whether the executor counts the subject's buffers once the input has ended. */
export function countsBuffers({ ending }: Delivery): boolean {
  return ending === 'close' || ending === 'abort';
}

/** Whether the right result holds for this very input alone, so that only the delivery may change. */
export function hasFixedInput(test: StreamCase): boolean {
  return test.messages !== undefined || carriedResult(test) !== undefined;
}

/** The case without what ties it to its input, so that the bytes may change. */
export function withFreeInput(test: StreamCase): StreamCase {
  if (!hasFixedInput(test)) return test;
  return { ...test, messages: undefined, claim: test.claim?.type === 'peer' ? { type: 'peer' } : undefined };
}

/** The same chunks as an ordinary case, of which only the frames are judged. */
export function ordinary(test: StreamCase): StreamCase {
  return {
    ...test,
    buffers: undefined,
    ending: undefined,
    weigh: undefined,
    claim: topicOf(test) === 'frames' ? test.claim : undefined,
  };
}

/** The same input in one plain chunk. */
export function uncut(test: StreamCase): StreamCase {
  const ends = test.role === 'decode' && topicOf(test) !== 'cost' && !test.again ? whole(test.input) : test.ends;
  return { ...test, ends, view: undefined, interleaved: undefined, earlier: undefined, consumer: undefined };
}

/** Orders cases by how much a reader has to take in. */
export function sizeOf(test: Case): number {
  if (test.role === 'buffer') return test.script.length;
  const interleaved = (test.interleaved ?? test.earlier)?.reduce((sum, chunk) => sum + chunk.length + 1, 1) ?? 0;
  return test.input.length + test.ends.length + interleaved + (test.view ? 1 : 0);
}
