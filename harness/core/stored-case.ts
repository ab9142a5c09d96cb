import { readBytes, type StoredBytes, storeBytes, toBuffer } from './bytes.ts';
import type { Delivery, Message } from './case.ts';
import type { Claim } from './claim.ts';
import type { Expected, Options, Role } from './format.ts';
import type { Frame } from './frame.ts';
import { isStructured, toFrame } from './frame.ts';
import { at, Problem } from './problem.ts';
import type { Script } from './script.ts';
import { fromJson } from './snapshot.ts';
import type { ErrorClass } from './transcript.ts';

/** An expected event as it is stored. */
export type StoredExpected =
  | { frame: StoredBytes; optional?: boolean }
  | { value: unknown; optional?: boolean }
  | { error: ErrorClass | 'any'; optional?: boolean }
  | { unspecified: true };

/** The values of a stored case's `audit`. Each stands for a claim, a way of delivery, or both. */
export const AUDITS = ['end', 'abort', 'reuse', 'extend', 'soak', 'round-trip', 'growth', 'recovery'] as const;
export type Audit = (typeof AUDITS)[number];

/** A case as JSON. It is concrete, so it replays whatever becomes of the generators. */
export interface StoredCase {
  role: Role;
  options: Options;
  /** Hex. For an encoder, the messages. A large case has a `recipe` instead. */
  chunks?: string[];
  /** The input in compact form, and its chunks as pairs of a size and how many have it. */
  recipe?: { input: StoredBytes; sizes: [size: number, times: number][] };
  script?: Script;
  view?: boolean;
  /** The chunks for a second instance. */
  twin?: string[];
  /** Inputs that come first, each to an instance of its own. */
  earlier?: string[];
  consumer?: Delivery['consumer'];
  again?: number;
  weigh?: boolean;
  flush?: number;
  audit?: Audit;
  repeat?: number;
  /** The result that the case is held to, where that is not the model's. */
  pinned?: { id: string; expect: StoredExpected[]; replies?: StoredExpected[]; source?: 'sample' | 'recording' };
  /** Its output is what the encoder writes for the decoder's frames. */
  reencoded?: boolean;
  /** It is held to another version of the subject. */
  against?: boolean;
  /** Its claim, where none of the fields above says it. */
  claim?: Claim;
  /** The values that were encoded. */
  messages?: { value: unknown; origin: number[] }[];
}

export function storeExpected(event: Expected): StoredExpected {
  if ('unspecified' in event) return event;
  const optional = event.optional ? { optional: true } : undefined;
  if ('error' in event) return { error: event.error, ...optional };
  const frame = toFrame(event.frame);
  return {
    ...(isStructured(frame) ? { value: JSON.parse(frame.$json) } : { frame: storeBytes(toBuffer(frame)) }),
    ...optional,
  };
}

export function readReplies(stored: readonly StoredExpected[], read?: (stored: StoredBytes) => Buffer): Frame[] {
  return readExpected(stored, read).map((event, index) => {
    if (!('frame' in event)) throw new Problem(`[${index}]: a reply has "frame" or "value"`);
    return toFrame(event.frame);
  });
}

export function storeMessages(messages: readonly Message[] | undefined): StoredCase['messages'] {
  return messages?.map(({ json, origin }) => ({ value: JSON.parse(json), origin: [...origin] }));
}

export function readMessages(stored: StoredCase['messages']): Message[] | undefined {
  return stored?.map(({ value, origin }) => ({ json: fromJson(value).$json, origin }));
}

export function readExpected(
  events: readonly StoredExpected[],
  read: (stored: StoredBytes) => Buffer = readBytes,
): Expected[] {
  return events.map((event, index) => {
    if ('frame' in event) return { ...event, frame: at(`[${index}].frame`, () => read(event.frame)) };
    return 'value' in event ? { frame: fromJson(event.value), optional: event.optional } : event;
  });
}
