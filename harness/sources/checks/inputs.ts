import fc from 'fast-check';
import { toBuffer } from '../../core/bytes.ts';
import type { Role } from '../../core/case.ts';
import type { Generators, Options, Span } from '../../core/format.ts';
import { resolveOptions, sensible } from '../../core/options.ts';
import type { Random } from '../../core/random.ts';
import { letters } from '../../formats/framing/streams.ts';
import type { Target } from './check.ts';

/** A random choice among the options that the subject varies. */
export function someOptions({ space }: Target, role: Role, random: Random): Options {
  const varied = space.varied(role);
  for (let attempt = 0; varied.length > 0 && attempt < 8; attempt++) {
    const options = { ...space.base };
    for (const [name, spec] of varied)
      if (spec.values?.length && !random.oneIn(6)) options[name] = random.pick(spec.values);
    if (sensible(space.format, options)) return options;
  }
  return space.base;
}

/** The subject's own options, and then each listed value of each option that it varies, one at a time. */
export function eachOption({ space }: Target, role: Role): Options[] {
  const changed = space
    .varied(role)
    .flatMap(([name, spec]) => [...new Set(spec.values)].map((value) => ({ ...space.base, [name]: value })));
  return [space.base, ...changed.filter((options) => sensible(space.format, options))];
}

export function draw<T>(arbitrary: fc.Arbitrary<T>, count: number, random: Random): T[] {
  return fc.sample(arbitrary, { seed: random.below(2 ** 31), numRuns: count, unbiased: true });
}

/** About `count` inputs from the format's generators of the given kinds, under changing options. */
export function* generated(
  target: Target,
  kinds: readonly (keyof Generators)[],
  count: number,
  random: Random,
): Iterable<{ options: Options; input: Buffer }> {
  const { format } = target.space;
  const batch = target.space.varies.length ? 6 : Math.ceil(count / kinds.length);
  // Under a large limit, inputs are large. The bytes are bounded too, so that a unit still takes about as long.
  let bytesLeft = count * 2048;
  for (let made = 0; made < count && bytesLeft > 0; ) {
    const options = someOptions(target, 'decode', random);
    const generators = format.generate(resolveOptions(format, options), target.traits);
    for (let round = 0; round < batch && bytesLeft > 0; round += 6) {
      for (const kind of kinds) {
        for (const stream of draw(generators[kind] ?? generators.valid, 6, random)) {
          const input = toBuffer(stream);
          made++;
          if (bytesLeft > 0) yield { options, input };
          bytesLeft -= input.length;
        }
      }
    }
  }
}

/** Valid streams to build longer ones from, for a format that cannot frame a message. The shortest is first. */
export function examples({ space: { format, base }, samples, traits }: Target, random: Random): Buffer[] {
  const streams = samples.length
    ? samples
    : draw(format.generate(resolveOptions(format, base), traits).valid, 32, random);
  return streams
    .map((stream) => toBuffer(stream))
    .filter((stream) => stream.length > 0)
    .sort((a, b) => a.length - b.length);
}

/** Every sequence of the format's alphabet, shortest first, up to about `most`. */
export function* shortInputs({ space }: Target, options: Options, most: number): Iterable<Buffer> {
  const alphabet = space.format.alphabet?.(resolveOptions(space.format, options)) ?? [];
  let level: Buffer[] = [Buffer.alloc(0)];
  for (let left = most; alphabet.length > 1 && level.length <= left; left -= level.length / alphabet.length) {
    yield* level;
    level = level.flatMap((start) => alphabet.map((token) => Buffer.concat([start, token])));
  }
}

export function layoutOf({ space, traits }: Target, options: Options, input: Buffer): Span[] {
  return space.format.layout?.(input, resolveOptions(space.format, options), traits) ?? [];
}

/** Builds streams from messages, under one choice of options. */
export class Framing {
  readonly #wire: (message: Buffer) => Buffer | undefined;
  /** The sizes that the options name: where only some sizes can travel, they are among these. */
  readonly #sizes: number[];
  readonly #closing: Buffer | undefined;

  constructor({ space: { format } }: Target, given: Options) {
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
