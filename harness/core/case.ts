import { NO_BYTES } from './bytes.ts';
import type { Expected, Options } from './format.ts';
import type { Script } from './script.ts';

export type Side = 'decode' | 'encode';
export type Role = Side | 'buffer';

/**
 * What a case is watched for, in place of its frames. `end`: the input ends as usual, and buffers are counted. `abort`:
 * the input is given up. `reuse`: each chunk is overwritten once the subject has taken it. `extend`: each chunk is
 * added to one `ByteBuf`, which is given again. `soak`: the last chunk comes
 * again and again, while memory is measured. `round-trip`: the frames are encoded and decoded again. `growth`: the
 * input stands for one of many sizes. `recovery`: what follows a corrupt frame must be consistent.
 */
export const AUDITS = ['end', 'abort', 'reuse', 'extend', 'soak', 'round-trip', 'growth', 'recovery'] as const;
export type Audit = (typeof AUDITS)[number];

/** How an input reaches the subject. */
export interface Delivery {
  /** The offset at which each chunk ends. A repeated offset is an empty chunk; the last is the input's length. */
  ends: readonly number[];
  /** Each chunk is a view into a larger buffer, with other bytes on both sides. */
  view?: boolean;
  /** Chunks for a second instance, which is fed one before each of ours. */
  twin?: readonly Buffer[];
  /** An encoder is flushed after every so many messages. */
  flush?: number;
  audit?: Audit;
}

/** A result that is written down. It replaces the model's, so the case's bytes and options must not change. */
export interface Pinned {
  id: string;
  expect: readonly Expected[];
  /** It is a sample's `frames`, or what a run gave once `normalize` had been applied. Left out, a vector's. */
  source?: 'sample' | 'recording';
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

/** Bytes for a decoder, cut one way; or for an encoder, where each chunk is a message. */
export interface StreamCase extends Delivery, Repeatable {
  role: Side;
  /** As given: an option that is absent is at its default. */
  options: Options;
  input: Buffer;
  pinned?: Pinned;
  /** It is held to what another version of the subject makes of the same chunks. */
  against?: boolean;
  /** A decoder's input is what the encoder made of these, and it must give them back. An encoder gets one for each chunk. */
  messages?: readonly Message[];
}

/** Calls on buffers. */
export interface ScriptCase extends Repeatable {
  role: 'buffer';
  script: Script;
  /** Everything is released after the script, and nothing may remain. */
  audit?: 'end';
}

export type Case = StreamCase | ScriptCase;

export function scriptCase(script: Script, closes: boolean): ScriptCase {
  return { role: 'buffer', script, audit: closes ? 'end' : undefined };
}

/** The bytes that a case feeds. A script feeds none. */
export function inputOf(test: Case): Buffer {
  return test.role === 'buffer' ? NO_BYTES : test.input;
}

/** Whether the case runs a second instance, and so may leave state behind that spoils the process for other cases. */
export function hasSecondInstance(test: Case): boolean {
  return test.role !== 'buffer' && test.twin !== undefined;
}

export function whole(input: Uint8Array): number[] {
  return input.length ? [input.length] : [];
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

/** Whether the case is about what a long input costs. Its bytes and cuts are then not what tells one fault from another. */
export function isLongRun({ audit }: Delivery): boolean {
  return audit === 'soak' || audit === 'growth';
}

/** The same input in one plain chunk. */
export function uncut(test: StreamCase): StreamCase {
  const ends = test.role === 'decode' && !isLongRun(test) ? whole(test.input) : test.ends;
  return { ...test, ends, view: undefined, twin: undefined };
}

/** Orders cases by how much a reader has to take in. */
export function sizeOf(test: Case): number {
  if (test.role === 'buffer') return test.script.length;
  const twin = test.twin?.reduce((sum, chunk) => sum + chunk.length + 1, 1) ?? 0;
  return test.input.length + test.ends.length + twin + (test.view ? 1 : 0);
}
