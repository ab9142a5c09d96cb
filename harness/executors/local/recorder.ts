import type { ByteBuf } from '../../../impls/reference/buffer/byte-buf.ts';
import type { Frame } from '../../core/frame.ts';
import { lengthOf } from '../../core/frame.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { isRecord } from '../../core/problem.ts';
import { snapshot } from '../../core/snapshot.ts';
import { classOf, describeThrown, graveFault, isEngineError } from '../../core/thrown.ts';
import type { ErrorClass, Event, Fault, Transcript } from '../../core/transcript.ts';
import { graveFaultAt, originOf } from '../../coverage/stacks.ts';
import type { Resumption } from '../executor.ts';
import type { Auditor } from './audit.ts';

function isByteBuf(value: unknown): value is ByteBuf {
  const { toUint8Array, release } = (value ?? {}) as Partial<ByteBuf>;
  return typeof toUint8Array === 'function' && typeof release === 'function';
}

/** What a consumer's handler throws. It is no error of the subject's, however that hands it on. */
export class HandlerError extends Error {}

function isHandlerError(error: unknown): boolean {
  return error instanceof HandlerError || (error instanceof Error && error.cause instanceof HandlerError);
}

/** Records what one instance of a subject does. Adapters write to it, and the executor reads it. */
export class Recorder implements Transcript {
  readonly events: Event[] = [];
  lossy = false;
  untimed = false;
  fault: Fault | undefined = undefined;
  opaque: string | undefined = undefined;
  writeOnly = false;
  /** The index of the chunk that was written last. */
  at = 0;
  /** The size of all frames so far. */
  bytes = 0;
  errors = 0;
  /** A write or the end is still being handled. */
  busy = false;
  /** The instance has ended or died, and takes no more input. */
  closed = false;
  /** The case has been decided. */
  dismissed = false;
  /** The instance itself said that it was done. */
  ended = false;
  /** Told of an event that comes after a case has been decided on its clean end. */
  onLate: (() => void) | undefined = undefined;
  /** The executor is inside a call to the subject. */
  calling = false;
  /** A frame came outside any such call, before the end of input. */
  deferred = false;
  ending = false;
  /** Set for a case of the ownership check. */
  auditor: Auditor | undefined = undefined;
  /** Frames are only counted, so a value need not be read. */
  countsOnly = false;
  /** If set, it is given the size of each frame, and the frame is dropped. */
  onDropped: ((size: number) => void) | undefined = undefined;
  /** Called from within `emit`, once the frame has been recorded. */
  onFrame: (() => void) | undefined = undefined;
  /** The consumer has paused, now or earlier. */
  hasPaused = false;
  untested: string | undefined = undefined;
  dropped: number | undefined = undefined;
  held: number | undefined = undefined;
  steps: number | undefined = undefined;
  /** The fields of a frame that are not to be read. */
  ignored: readonly string[] | undefined = undefined;
  /** The subject is known to emit during its writes. */
  readonly sync: boolean;
  readonly #resume: Resumption;
  /** Called whenever any of the above changes, while the executor waits. */
  wake: (() => void) | undefined = undefined;
  readonly #room: number;
  readonly #classify: ((error: unknown) => ErrorClass | 'crash' | undefined) | undefined;

  /** After `room` events, more no longer count as progress: endless output is a hang. */
  constructor(
    room: number,
    resume: Resumption,
    sync: boolean,
    classify?: (error: unknown) => ErrorClass | 'crash' | undefined,
  ) {
    this.#resume = resume;
    this.sync = sync;
    this.#room = room;
    this.#classify = classify;
  }

  /** Nothing more of this instance matters. */
  get over(): boolean {
    return this.closed || this.fault !== undefined || (this.errors > 0 && this.#resume === 'never');
  }

  readonly emit = (value: unknown): void => {
    if (this.onDropped) {
      this.onDropped(typeof value === 'string' || value instanceof Uint8Array ? value.length : 0);
      if (isByteBuf(value)) value.release();
      return;
    }
    const after = this.at;
    let frame: Frame;
    // Bytes are copied, since the subject may reuse the memory behind them.
    if (typeof value === 'string') frame = value;
    else if (value instanceof Uint8Array) {
      frame = Buffer.from(value);
      this.auditor?.holdBytes(value, frame);
    } else if (value instanceof ArrayBuffer) frame = Buffer.from(new Uint8Array(value));
    else if (isByteBuf(value)) frame = this.#take(value);
    else frame = this.countsOnly ? '' : snapshot(value, this.ignored);
    if (typeof frame === 'object' && 'opaque' in frame) this.opaque ??= frame.opaque;
    if (!this.calling && !this.ending) this.deferred = true;
    this.bytes += lengthOf(frame);
    this.#record({ frame, after });
    this.onFrame?.();
  };

  readonly fail = (error?: unknown): void => {
    if (isHandlerError(error)) {
      this.ready();
      return;
    }
    // A stream that has ended itself, as on a closing frame, objects to more input only until it is destroyed.
    if (isRecord(error) && error.code === 'ERR_STREAM_WRITE_AFTER_END') {
      this.ready();
      return;
    }
    if (this.dismissed && this.ending && !this.errors && !this.fault && !this.ended) this.onLate?.();
    if (this.closed) return;
    this.errors++;
    this.fault ??= graveFaultAt(error);
    const verdict = this.#classify ? this.#classify(error) : error;
    const errorClass = classOf(verdict);
    const crash =
      !errorClass && ((this.#classify && verdict === 'crash') || isEngineError(error))
        ? { crash: true as const, ...originOf(error) }
        : undefined;
    this.#record({ error: errorClass ?? 'any', message: describeThrown(error), after: this.at, ...crash });
  };

  /** An error that ends the instance. */
  die(error: unknown): void {
    this.fail(error);
    this.close();
  }

  /** An error thrown at the caller. It ends the instance, unless that is known to resume. */
  thrown(error: unknown): void {
    this.fail(error);
    if (this.#resume === 'always' || isHandlerError(error)) this.ready();
    else this.close();
  }

  readonly close = (): void => {
    this.ended = true;
    this.closed = true;
    this.ready();
  };

  ready(): void {
    this.busy = false;
    this.wake?.();
  }

  /** Closes the recorder, or for a step that is not the last readies it, when `work` is done. */
  follow(work: PromiseLike<unknown>, last: boolean): void {
    work.then(
      () => (last ? this.close() : this.ready()),
      (error) => (last ? this.die(error) : this.thrown(error)),
    );
  }

  /** The bytes of a frame that is now ours to release. */
  #take(buffer: ByteBuf): Buffer {
    try {
      const bytes = Buffer.from(buffer.toUint8Array());
      if (this.closed || !this.auditor?.holdBuffer(buffer, bytes)) buffer.release();
      return bytes;
    } catch (error) {
      this.fault ??= graveFault(error) ?? { kind: 'crash', summary: describeThrown(error) };
      return Buffer.alloc(0);
    }
  }

  #record(event: Event): void {
    // An instance may say that it has ended, and then emit what it still has.
    if (this.closed && (!this.ending || this.errors > 0 || this.fault)) return;
    if (this.dismissed) this.onLate?.();
    if (this.dismissed || this.events.length >= this.#room) return;
    this.events.push(event);
    heartbeat.beat();
    this.wake?.();
  }
}
