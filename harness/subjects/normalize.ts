// A subject's `ignore`, `pieces` and `normalize`, applied in that order to what it emits and to what it is expected to emit.

import { isUtf8 } from 'node:buffer';
import type { Expected } from '../core/format.ts';
import type { Frame } from '../core/frame.ts';
import { isStructured, toFrame, valueIn } from '../core/frame.ts';
import { joinPieces, withoutFields } from '../core/frame-fields.ts';
import { messageOf, wanted } from '../core/problem.ts';
import type { Event, FrameEvent, Transcript } from '../core/transcript.ts';

type Normalize = (frames: unknown[]) => unknown;

/** Splits a list of events at each that is not a frame, and has `change` rewrite the frames in between. */
function eachRun<E extends object>(events: readonly E[], change: (frames: (E & { frame: unknown })[]) => E[]): E[] {
  const changed: E[][] = [];
  let run: (E & { frame: unknown })[] = [];
  for (const event of [...events, undefined]) {
    if (event && 'frame' in event) {
      run.push(event);
      continue;
    }
    changed.push(run.length ? change(run) : [], event ? [event] : []);
    run = [];
  }
  return changed.flat();
}

export interface Normalizing {
  ignore?: readonly string[];
  pieces?: readonly string[];
  normalize?: Normalize;
}

export class Normalizer {
  /** The subject emits strings, so expected bytes are handed over as strings too. */
  textual = false;
  /** It has been given frames, and has made nothing but blanks of them so far. */
  blank: boolean | undefined;
  /** What it threw last. */
  failure: string | undefined;
  readonly #how: Normalizing;

  constructor(how: Normalizing) {
    this.#how = how;
  }

  /** Once frames have been joined or dropped, nothing says when each was due. */
  transcript(actual: Transcript): Transcript {
    let { untimed } = actual;
    let opaque: string | undefined;
    const events = eachRun<Event>(actual.events, (emitted) => {
      const run = this.#declared(emitted as FrameEvent[]);
      const raw = run.map(({ frame }) => frame);
      untimed ||= run.length !== emitted.length;
      if (!this.#how.normalize) {
        // An `ignore` that names every field leaves nothing to compare either.
        if (this.#how.ignore && this.blank !== false && raw.length) this.blank = raw.every(isBlank);
        for (const frame of raw) if (isStructured(frame)) opaque ??= frame.opaque;
        return run;
      }
      if (!run.length) return [];
      this.textual ||= raw.some((frame) => typeof frame === 'string');
      const frames = this.#apply(raw.map(valueIn));
      const paired = frames.length === run.length;
      if (this.blank !== false && !raw.every(isBlank)) this.blank = frames.every(isBlank);
      untimed ||= !paired;
      for (const frame of frames) if (isStructured(frame)) opaque ??= frame.opaque;
      return frames.map((frame, index) => ({ frame, after: run[paired ? index : run.length - 1].after }));
    });
    return { ...actual, events, untimed, opaque };
  }

  /** `recorded` events come from a run, and have been through `normalize` already. */
  expected(events: readonly Expected[], recorded = false): Expected[] {
    return eachRun<Expected>(events, (written) => {
      const kept = this.#declared(written.map((event) => ({ ...event, frame: toFrame(event.frame) })));
      const run = kept.length === written.length ? kept : kept.map((event) => ({ ...event, due: undefined }));
      if (recorded || !this.#how.normalize || !run.length) return run;
      const values = run.map(({ frame }) => {
        const value = valueIn(toFrame(frame));
        if (isBytes(value)) return this.textual && isUtf8(value) ? value.toString() : Buffer.from(value);
        return typeof value === 'string' && !this.textual ? Buffer.from(value) : value;
      });
      const frames = this.#apply(values);
      if (frames.length === run.length) return frames.map((frame, index) => ({ ...run[index], frame }));
      const uncertain = run.some((event) => 'optional' in event && event.optional);
      return uncertain ? [{ unspecified: true }] : frames.map((frame) => ({ frame }));
    });
  }

  #declared<E extends { frame: Frame }>(run: readonly E[]): E[] {
    const { ignore, pieces } = this.#how;
    const kept = ignore ? run.map((event) => ({ ...event, frame: withoutFields(event.frame, ignore) })) : [...run];
    return pieces ? joinPieces(kept, pieces) : kept;
  }

  /** A throw becomes a frame, so that frames which it chokes on differ from those that it takes. */
  #apply(values: unknown[]): Frame[] {
    try {
      const frames = this.#how.normalize?.(values);
      if (!Array.isArray(frames)) throw wanted('it to return a list', frames);
      return frames.map(toFrame);
    } catch (error) {
      this.failure = messageOf(error);
      return [toFrame({ 'normalize threw': this.failure })];
    }
  }
}

const isBlank = (frame: Frame): boolean =>
  isStructured(frame) && ['{"$undefined":true}', 'null', '{}'].includes(frame.$json);

const isBytes = (value: unknown): value is Buffer => Buffer.isBuffer(value);
