import { KIB } from '../core/byte-size.ts';
import { join, NO_BYTES, repeat } from '../core/bytes.ts';
import type { StreamCase } from '../core/case.ts';
import type { Options } from '../core/format.ts';
import { resolveOptions } from '../core/options.ts';
import type { Inputs } from './stream-builder.ts';
import { StreamBuilder } from './stream-builder.ts';
import { grown } from './survey/growable-part.ts';
import { withRepeats } from './survey/seams.ts';

/** A kind of input that hurts, at any size. */
export interface Workload {
  name: string;
  /** Workloads of one family are slow for one reason, so only the first that is gets reported. */
  family: 'long-frame' | 'many-frames' | 'many-parts';
  options: Options;
  /** The sizes in bytes that it is run between, doubling. Where the work is plainly linear, a quarter of `most` is the last. */
  least: number;
  most: number;
  /** The largest size that the subject is known to take, if it has a limit. */
  limit?: number;
  /** The size of a chunk. */
  chunk: number;
  input(size: number): Buffer;
}

// The workloads that every decoder gets.
const LARGE_FRAME = 'one large frame in 1 KiB chunks';
const BYTE_BY_BYTE = 'one frame in 1-byte reads';
const MANY_FRAMES = 'many tiny frames in one chunk';

export function caseOf({ options, chunk, input: make }: Workload, size: number): StreamCase {
  const input = make(size);
  const ends = Array.from({ length: Math.ceil(input.length / Math.min(chunk, input.length || 1)) }, (_, index) =>
    Math.min(input.length, (index + 1) * chunk),
  );
  return { role: 'decode', options, input, ends, claim: { type: 'linear' } };
}

/** Without a way to frame a message, a sample is stretched in the middle of its longest word. */
function stretched(sample: Buffer, size: number): Buffer {
  const [word] = [...sample.toString('latin1').matchAll(/[a-z]+/g)].sort((a, b) => b[0].length - a[0].length);
  const middle = word ? word.index + 1 : 0;
  return word ? join(sample.subarray(0, middle), repeat(word[0][0], size), sample.subarray(middle)) : NO_BYTES;
}

/** Large frames made of the parts of samples that were seen to grow furthest: a few, since each part has its own code. */
function learntWorkloads({ space, growable = [] }: Inputs): Workload[] {
  const roomy = growable.filter(({ most }) => most >= 16 * KIB).toSorted((a, b) => Math.sign(b.most - a.most) || 0);
  const byKind = new Map(
    roomy.toReversed().map((each) => [`${each.lengths.length} ${each.fill === 0x30} ${each.sample[0]}`, each]),
  );
  const chosen = roomy.filter((each) => [...byKind.values()].includes(each)).slice(0, 3);
  return chosen.flatMap((part, index): Workload[] => {
    const common = {
      family: 'long-frame',
      options: space.base,
      input: (size: number) => grown(part, size) ?? NO_BYTES,
    } as const;
    const unlimited = part.most === Number.POSITIVE_INFINITY;
    const large = { ...common, name: LARGE_FRAME, least: 8 * KIB, most: 8192 * KIB, chunk: KIB };
    const trickled = {
      ...common,
      name: BYTE_BY_BYTE,
      least: KIB / 2,
      most: (unlimited ? 128 : 32) * KIB,
      chunk: 1,
      limit: part.most,
    };
    return [...(unlimited ? [large] : []), ...(index === 0 || !unlimited ? [trickled] : [])];
  });
}

/** Many frames inside one sample, for a decoder that takes only one of those. */
function innerWorkloads({ space, repeatable }: Inputs): Workload[] {
  if (!repeatable) return [];
  const unit = repeatable.to - repeatable.from;
  const input = (size: number): Buffer => withRepeats(repeatable, Math.ceil(size / unit));
  return [
    {
      name: 'many parts in one chunk',
      family: 'many-parts',
      options: space.base,
      least: 64 * unit,
      most: 2 ** 14 * unit,
      chunk: 2 ** 30,
      input,
    },
  ];
}

export function workloadsFor(target: Inputs): Workload[] {
  const learnt = learntWorkloads(target);
  const plain = plainWorkloads(target).filter(({ family }) => !learnt.length || family !== 'long-frame');
  return [...learnt, ...plain, ...innerWorkloads(target)];
}

function plainWorkloads(target: Inputs): Workload[] {
  const { format, base } = target.space;
  const resolved = resolveOptions(format, base);
  const framing = new StreamBuilder(target, base);
  const sample = target.samples[0] ?? format.probes?.(resolved)[0] ?? NO_BYTES;
  const framed = (unit: string | Buffer) => (size: number) =>
    format.wire ? framing.closed(framing.frame(repeat(unit, Math.ceil(size / unit.length)))) : stretched(sample, size);
  const tiny = format.wire ? framing.frame(Buffer.from('a')) : sample;
  const long = { family: 'long-frame', options: base, least: 16 * KIB, most: 8192 * KIB, chunk: KIB } as const;
  const workloads: Workload[] = [
    { ...long, name: LARGE_FRAME, input: framed('a') },
    { ...long, name: BYTE_BY_BYTE, least: KIB / 2, most: 128 * KIB, chunk: 1, input: framed('a') },
  ];

  const delimiters = Array.isArray(resolved.delimiters)
    ? (resolved.delimiters as Buffer[])
    : format.name === 'line'
      ? [Buffer.from('\r\n')]
      : [];
  const nearMiss = delimiters.find((delimiter) => delimiter.length > 1)?.subarray(0, -1);
  if (nearMiss)
    workloads.push({
      ...long,
      name: 'near misses of the delimiter in 1 KiB chunks',
      most: 2048 * KIB,
      input: framed(join(nearMiss, 'a')),
    });

  const past = target.space.pastLimit();
  if (past)
    workloads.push({
      ...long,
      name: 'a long discard in 1 KiB chunks',
      options: past.options,
      input: (size) => join(past.start, repeat('a', size)),
    });

  const many = (size: number): Buffer => framing.closed(repeat(tiny, Math.ceil(size / Math.max(1, tiny.length))));
  const frames = Math.min(16, Math.max(2, tiny.length));
  workloads.push({
    name: MANY_FRAMES,
    family: 'many-frames',
    options: base,
    least: frames * 112,
    most: frames * 112 * 256,
    chunk: 2 ** 30,
    input: many,
  });
  return workloads.filter(({ input, least }) => input(least).length > 0);
}

/** The case that stands for a workload in a finding: one of its larger sizes. */
export function growthCase(workload: Workload): StreamCase {
  const test = caseOf(workload, workload.most / 4);
  madeHere.set(test.input, workload);
  return test;
}

/** Finding the workload of any other case takes megabytes of input for each. */
const madeHere = new WeakMap<Buffer, Workload>();

/** The workload that a `growth` case stands for. */
export function workloadOf(inputs: Inputs, { input, ends }: StreamCase): Workload | undefined {
  if (madeHere.has(input)) return madeHere.get(input);
  const chunk = ends.length > 1 ? ends[0] : undefined;
  return [...learntWorkloads(inputs), ...plainWorkloads(inputs), ...innerWorkloads(inputs)]
    .filter((workload) => chunk === undefined || workload.chunk === chunk)
    .find((workload) => {
      const own = growthCase(workload);
      return own.input.equals(input) && own.ends.length === ends.length;
    });
}
