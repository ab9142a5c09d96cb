import type { StoredBytes } from './bytes.ts';
import type { StoredExpected } from './stored-case.ts';
import type { ErrorClass } from './transcript.ts';

/** An event in a finding. Long lists keep the part around the fault, and say how many events are `omitted`. */
export type ShownEvent =
  | (Exclude<StoredExpected, { value: unknown }> & { due?: number })
  | { frame: StoredBytes; after: number }
  | { value: string; after?: number; due?: number }
  | { error: ErrorClass | 'any'; message: string; after: number }
  | { omitted: number };
