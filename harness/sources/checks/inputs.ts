import { toBuffer } from '../../core/bytes.ts';
import { draw } from '../../core/draw.ts';
import type { Generators, Options, Side, Span } from '../../core/format.ts';
import { resolveOptions, sensible } from '../../core/options.ts';
import type { Random } from '../../core/random.ts';
import type { Inputs } from '../../formats/stream-builder.ts';
import type { Target } from './check.ts';

/** A random choice among the options that the subject varies. */
export function someOptions({ space }: Target, role: Side, random: Random): Options {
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
export function eachOption({ space }: Target, role: Side): Options[] {
  const changed = space
    .varied(role)
    .flatMap(([name, spec]) => [...new Set(spec.values)].map((value) => ({ ...space.base, [name]: value })));
  return [space.base, ...changed.filter((options) => sensible(space.format, options))];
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
export function examples({ space: { format, base }, samples, traits }: Inputs, random: Random): Buffer[] {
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
