import type { Recorder } from './recorder.ts';

/** One running instance of a subject. What it does goes to the recorder; what these calls throw counts as its error. */
export interface Port {
  write(chunk: Buffer): void;
  end(): void;
  flush?(): void;
  /** Stops and restarts the flow of frames, as a slow consumer does. */
  readonly valve?: Valve;
  /** Gives the instance up without ending its input. */
  abort(): void;
  /** Asked when nothing more happens after `end` yet the recorder is still busy: is that its way of being done? */
  finished?(): boolean;
}

export interface Valve {
  pause(): void;
  resume(): void;
  /** The input may end while it is paused. */
  endsPaused: boolean;
}

/** For a consumer that reads in a loop: after each frame it awaits `gate.shut`, if that is set. */
export function gate(): Valve & { shut?: Promise<void> } {
  let open = ignore;
  return {
    endsPaused: true,
    pause() {
      this.shut = new Promise((resolve) => {
        open = resolve;
      });
    },
    resume() {
      this.shut = undefined;
      open();
    },
  };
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
