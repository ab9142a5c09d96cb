import { fromChunks, type StreamCase } from '../../core/case.ts';
import { resolveOptions } from '../../core/options.ts';
import { Random } from '../../core/random.ts';
import type { Inputs } from '../../formats/stream-builder.ts';
import { StreamBuilder } from '../../formats/stream-builder.ts';
import type { Target } from '../../sources/checks/check.ts';
import { examples } from '../../sources/checks/inputs.ts';

const KIB = 1024;
const CHUNKS: Readonly<Record<string, number>> = { 1: 1, 1460: 1460, '64k': 64 * KIB };
const SIZES: Readonly<Record<string, (random: Random) => number>> = {
  small: (random) => 16 + random.below(49),
  mixed: (random) => 2 ** (3 + random.below(10)) + random.below(8),
  large: () => 48 * KIB,
};

/** Letters only, which every format can carry, in words that recur as those of a text do. */
function messagesOf(size: string, volume: number, longest: number): Buffer[] {
  const random = new Random('bench', size);
  const words = Array.from({ length: 1024 }, () =>
    String.fromCharCode(...Array.from({ length: 2 + random.below(8) }, () => 97 + random.below(26))),
  );
  const messages: Buffer[] = [];
  for (let total = 0; total < volume; ) {
    const length = Math.min(longest, SIZES[size](random));
    let text = '';
    while (text.length < length) text += words[random.below(1 + random.below(words.length))];
    messages.push(Buffer.from(text.slice(0, length)));
    total += length;
  }
  return messages;
}

/** The case of a stream workload, or nothing if the subject has no such role or its options rule out such frames. */
export function benchCase(target: Inputs & Pick<Target, 'roles'>, workload: string): StreamCase | undefined {
  const [side, size, chunk] = workload.split('-');
  const role = target.roles.find((each) => each === side);
  const { format, base: options } = target.space;
  if (!role) return undefined;
  const { maxLength } = resolveOptions(format, options);
  // Some formats count the header against the limit.
  const longest = typeof maxLength === 'number' ? Math.max(1, maxLength - 16) : Number.POSITIVE_INFINITY;
  if (size === 'large' && longest < 48 * KIB) return undefined;
  const messages = messagesOf(size, (chunk === '1' ? 16 : format.heavy ? 64 : 256) * KIB, longest);
  if (role === 'encode') return { role, options, ...fromChunks(messages) };
  const framing = new StreamBuilder(target, options);
  // Without a closing, each message would be a stream of its own, and a decoder may rightly stop after the first.
  const parts = format.output === 'stream' && !format.closing ? [Buffer.concat(messages)] : messages;
  const input = format.wire
    ? framing.closed(Buffer.concat(parts.map((message) => framing.frame(message))))
    : size === 'mixed'
      ? examples(target, new Random('bench')).at(-1)
      : undefined;
  if (!input?.length) return undefined;
  const step = CHUNKS[chunk];
  const ends = Array.from({ length: Math.ceil(input.length / step) }, (_, index) =>
    Math.min(input.length, (index + 1) * step),
  );
  return { role, options, input, ends };
}
