import type { Recorder } from './recorder.ts';

/** One running instance of a subject. What it does goes to the recorder; what these calls throw counts as its error. */
export interface Port {
  write(chunk: Buffer): void;
  end(): void;
  flush?(): void;
  /** Gives the instance up without ending its input. */
  abort(): void;
  /** Asked when nothing more happens after `end` yet the recorder is still busy: is that its way of being done? */
  finished?(): boolean;
}

/** Drives one API style. */
export interface Adapter {
  style: string;
  accepts(codec: unknown): boolean;
  open(codec: unknown, recorder: Recorder): Port;
}

/** Whether `value` has a function under each of these names. */
export function has(value: unknown, ...methods: string[]): boolean {
  return (
    value !== null &&
    value !== undefined &&
    methods.every((name) => typeof (value as Record<string, unknown>)[name] === 'function')
  );
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/** For the outcome of cleaning up after a case that has already been decided. */
export function ignore(): void {}
