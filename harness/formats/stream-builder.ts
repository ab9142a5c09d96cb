import type { Options, Traits } from '../core/format.ts';
import { type OptionSpace, resolveOptions } from '../core/options.ts';
import { letters } from './framing/streams.ts';
import type { GrowablePart, Survey } from './survey/growable-part.ts';

/** What is known of the inputs that suit one subject. */
export interface Inputs {
  space: OptionSpace;
  traits: Traits;
  samples: readonly Buffer[];
  /** Where the samples can grow, for a subject without a format. */
  growable?: readonly GrowablePart[];
  repeatable?: Survey['repeatable'];
}

/** Builds streams from messages, under one choice of options. */
export class StreamBuilder {
  readonly #wire: (message: Buffer) => Buffer | undefined;
  /** The sizes that the options name: where only some sizes can travel, they are among these. */
  readonly #sizes: number[];
  readonly #closing: Buffer | undefined;

  constructor({ space: { format } }: Inputs, given: Options) {
    const options = resolveOptions(format, given);
    this.#wire = (message) => format.wire?.(message, options);
    this.#closing = format.closing?.(options);
    this.#sizes = Object.values(options).filter(
      (value): value is number => typeof value === 'number' && value > 0 && value <= 2 ** 20,
    );
  }

  /** The message as it travels, lengthened if it must be. Empty if it cannot travel at all. */
  frame(message: Buffer): Buffer {
    let wire = this.#wire(message);
    for (const size of this.#sizes)
      if (size > message.length) wire ??= this.#wire(Buffer.concat([message, letters(size - message.length)]));
    return wire ?? Buffer.alloc(0);
  }

  /** Frames as a whole stream. No frames stay no bytes. */
  closed(frames: Buffer): Buffer {
    return this.#closing && frames.length ? Buffer.concat([frames, this.#closing]) : frames;
  }

  /** A frame of `size` letters, between two small ones when `flanked`. */
  sized(size: number, flanked: boolean): Buffer {
    const frame = this.frame(letters(size));
    return this.closed(
      flanked && frame.length ? Buffer.concat([this.frame(letters(2, 5)), frame, this.frame(letters(1, 9))]) : frame,
    );
  }
}
