// How a decoder takes an input, in the few terms that the survey needs.

import { join, NO_BYTES } from '../../core/bytes.ts';
import type { Frame } from '../../core/frame.ts';
import { sameFrame } from '../../core/frame.ts';
import type { Transcript } from '../../core/transcript.ts';
import { framesIn } from '../../core/transcript.ts';

/** Runs the decoder on an input in one chunk, or in the given chunks. */
export type Decode = (input: Buffer, ends?: number[]) => Promise<Transcript>;

export interface Reading {
  frames: Frame[];
  /** It reported an error, or broke. */
  failed: boolean;
}

/** Reads inputs for one survey, up to a count. Past it, every input reads as failed. */
export class Reader {
  left: number;
  readonly #decode: Decode;

  constructor(decode: Decode, budget: number) {
    this.#decode = decode;
    this.left = budget;
  }

  async read(input: Buffer | undefined): Promise<Reading> {
    if (!input || this.left <= 0) return { frames: [], failed: true };
    const { events, fault } = await this.#decode(input);
    this.left -= 1 + (input.length >> 13) + (events.length >> 6);
    const frames = framesIn(events);
    return { frames, failed: fault !== undefined || frames.length < events.length };
  }
}

export function sameReading(a: Reading, b: Reading): boolean {
  return sameShape(a, b) && a.frames.every((frame, index) => sameFrame(frame, b.frames[index]));
}

export function sameShape(a: Reading, b: Reading): boolean {
  return a.failed === b.failed && a.frames.length === b.frames.length;
}

/**
 * Tells whether a longer copy of a sample is still read as the same frames. The sample follows it, where the decoder
 * takes that, so that a decoder which has lost its place is found out.
 */
export class SampleProbe {
  readonly sample: Buffer;
  readonly #reader: Reader;
  #after: Buffer = NO_BYTES;
  #plain: Reading = { frames: [], failed: true };
  #ownFrames = 0;

  private constructor(reader: Reader, sample: Buffer) {
    this.#reader = reader;
    this.sample = sample;
  }

  static async of(reader: Reader, sample: Buffer, after: readonly Buffer[]): Promise<SampleProbe> {
    const probe = new SampleProbe(reader, sample);
    probe.#plain = await reader.read(sample);
    probe.#ownFrames = probe.#plain.frames.length;
    for (const more of after) {
      const both = await reader.read(join(sample, more));
      if (both.failed || both.frames.length <= probe.#ownFrames) continue;
      probe.#after = more;
      probe.#plain = both;
      break;
    }
    return probe;
  }

  get sound(): boolean {
    return !this.#plain.failed && this.#ownFrames > 0;
  }

  /** What a change to the sample does: nothing, only to the content of frames, or to how the input is divided. */
  async effectOf(changed: Buffer | undefined): Promise<'none' | 'content' | 'structure'> {
    // A long body that is misread may be thousands of frames, and its start shows that as well.
    const start =
      changed &&
      changed.length > this.sample.length + 1024 &&
      (await this.#reader.read(changed.subarray(0, this.sample.length + 128)));
    if (start && start.frames.length > this.#ownFrames) return 'structure';
    const reading = await this.#reader.read(changed && join(changed, this.#after));
    if (sameReading(reading, this.#plain)) return 'none';
    const inStep = (frame: Frame, index: number): boolean =>
      index < this.#ownFrames || sameFrame(frame, this.#plain.frames[index]);
    return sameShape(reading, this.#plain) && reading.frames.every(inStep) ? 'content' : 'structure';
  }

  /** Whether it gives many more frames than the sample does. */
  async floods(changed: Buffer | undefined): Promise<boolean> {
    return (await this.#reader.read(changed)).frames.length > this.#ownFrames + 16;
  }

  async accepts(changed: Buffer | undefined): Promise<boolean> {
    return (await this.effectOf(changed)) !== 'structure';
  }
}
