import type { Message } from './case.ts';
import type { Expected, Role } from './format.ts';
import type { Frame } from './frame.ts';
import type { Script } from './script.ts';

/** A golden vector, read and expanded. Its options and traits are as written: only its format can check them. */
export interface Vector {
  id: string;
  reason?: string;
  /** Where its result is from, such as a clause of a specification. */
  origin?: string;
  /** The file that it came from, for messages. */
  file: string;
  format: string;
  role: Role;
  options: Record<string, unknown>;
  traits: Record<string, unknown>;
  input: Buffer;
  ends: readonly number[];
  expect: Expected[];
  /** What a decoder writes back. Left out, any replies will do. */
  replies?: Frame[];
  /** The result is what the encoder writes for the frames of the input. */
  reencoded?: boolean;
  /** For an encoder that takes a subject's `messages`. */
  messages?: Message[];
  /** It holds what a subject did, right or wrong. */
  recorded?: boolean;
  /** It is written as chunks, so a recording replays it in those alone. */
  fixedCuts?: boolean;
  /** For a buffer. Its results stand with its operations. */
  script?: Script;
}
