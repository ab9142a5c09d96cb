// A finding in the terms of an ordinary test: what to feed, and what to assert.

/** A frame as the JSON of its snapshot, or without one, an error. */
export interface Wanted {
  frame?: string;
  optional?: boolean;
}

export type Assertion =
  /** With `open`, anything may follow. */
  | { type: 'events'; events: Wanted[]; open: boolean }
  /** The result is that of one chunk: all of it, its first events, or only whether it is an error. */
  | { type: 'uncut'; upTo?: number; onlyError?: boolean }
  /** So many events have come before the input ends. */
  | { type: 'prompt'; count: number }
  | { type: 'rejects' | 'accepts' | 'releases' }
  /** It may reject the input, but not with this error. */
  | { type: 'survives'; error?: string }
  | { type: 'ends'; timeoutMs: number };

export interface Demand {
  assertion: Assertion;
  /** Only so many of the chunks are fed. */
  chunks?: number;
  style: string;
  /** Its frames may be objects. */
  structured: boolean;
  /** Its frames may be pieces of a body, in Netty's own types. */
  holdsContent?: boolean;
  /** Properties of its frames that are not enumerable. */
  getters: string[];
  /** Its output is one stream of bytes. */
  joined: boolean;
  /** What follows an error counts. */
  resumes: boolean;
  pieces: string[];
  ignore: string[];
  normalizes: boolean;
  /** Its file exports it among others. */
  listed: boolean;
  python?: { callable: string; path: string[]; form?: object };
}
