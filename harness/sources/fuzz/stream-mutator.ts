import { isUtf8 } from 'node:buffer';
import { repeat } from '../../core/bytes.ts';
import { fromChunks, type StreamCase, uncut, whole } from '../../core/case.ts';
import { uniform } from '../../core/cuts.ts';
import { draw } from '../../core/draw.ts';
import { edit } from '../../core/edit.ts';
import { type Expectation, mayBeRefused } from '../../core/expectation.ts';
import type { Span } from '../../core/format.ts';
import { lengthOf } from '../../core/frame.ts';
import { resolveOptions } from '../../core/options.ts';
import type { Random } from '../../core/random.ts';
import type { Transcript } from '../../core/transcript.ts';
import type { Operand } from '../../coverage/runtime.ts';
import { PACES } from '../../executors/profile.ts';
import { lengthen, withFieldLengths } from '../../formats/possible-lengths.ts';
import type { Judged } from '../../oracles/oracle.ts';
import type { Target } from '../checks/check.ts';
import { generated, layoutOf, someOptions } from '../checks/inputs.ts';
import { optionsFor } from '../checks/vectors.ts';
import type { Group } from '../source.ts';
import { Dictionary } from './dictionary.ts';
import { MUTATIONS, recut } from './mutations.ts';
import type { Mutator } from './mutator.ts';
import { substitutions, tokensOf } from './operands.ts';

/** Mutation lets an input grow to this, or to the size of its parent. */
const LONGEST_INPUT = 4096;
const DISTINCT = Buffer.from('0123456789ABCDEFGHIJKLMNOPQRSTUV');

export function shapeOf({ ends }: StreamCase, { events, fault }: Transcript): number {
  let shape = Math.clz32(events.length) + (fault ? 64 : 0);
  for (let index = 0; index < events.length && index < 3; index++) {
    const event = events[index];
    const what =
      'frame' in event
        ? Math.clz32(lengthOf(event.frame))
        : 40 + (event.message.charCodeAt(0) | 0) + event.error.length;
    shape = (Math.imul(shape, 509) + 2 * what + (event.after < ends.length ? 0 : 1)) | 0;
  }
  return shape;
}

/** A decoder of text often takes both LF and CR LF, and its samples seldom have both. */
function withOtherLineEnds(sample: Buffer): Buffer[] {
  const text = sample.toString('latin1');
  const other = text.includes('\r\n') ? text.replaceAll('\r\n', '\n') : text.replaceAll('\n', '\r\n');
  return other !== text && isUtf8(sample) ? [Buffer.from(other, 'latin1')] : [];
}

function sharesResult(a: StreamCase, b: StreamCase): boolean {
  return a.role === 'decode' && a.input === b.input && a.options === b.options && !a.claim && !b.claim;
}

/** Fuzzes a decoder or an encoder: bytes, cuts and options together. */
export class StreamMutator implements Mutator<StreamCase, Expectation, Transcript> {
  readonly batch: number;
  readonly shapeOf: typeof shapeOf = shapeOf;
  readonly #target: Target;
  readonly #dictionary = new Dictionary();
  readonly #roundTrips: boolean;
  /** The oracle runs the subject, so its runs reach code too. */
  readonly #selfJudged: boolean;
  /** It serves the short search of a check, which cuts what it has found afterwards. */
  readonly #brief: boolean;
  #inputs = 0;

  constructor(target: Target, { subject }: Judged, brief = false) {
    this.#brief = brief;
    this.#target = target;
    const { definition, modelled } = subject;
    const { format, base } = target.space;
    const executor = target.executors[target.roles[0]];
    this.batch = PACES[target.pace].costly ? 1 : Math.max(8, 2 * executor.batch);
    this.#selfJudged = !modelled;
    this.#roundTrips =
      !brief &&
      !modelled &&
      !target.messages &&
      (executor.place === 'worker' || executor.reencode !== undefined) &&
      (definition.encoder ?? definition.encode) !== undefined;
    this.#dictionary.learn(format.alphabet?.(resolveOptions(format, base)) ?? []);
  }

  *seeds(random: Random): Iterable<StreamCase> {
    const target = this.#target;
    for (const input of [...target.samples, ...(this.#brief ? [] : target.samples.flatMap(withOtherLineEnds))])
      yield { role: target.roles[0], options: target.space.base, input, ends: whole(input) };
    for (const vector of target.vectors) {
      const options = vector.input.length <= LONGEST_INPUT ? optionsFor(target, vector) : undefined;
      if (options && vector.role !== 'buffer')
        yield { role: vector.role, options, input: vector.input, ends: vector.ends };
    }
    for (let round = 0; round < 4; round++) yield* this.#generated(random);
  }

  mutate(parent: StreamCase, other: StreamCase, random: Random): StreamCase[] {
    if (random.oneIn(this.batch > 1 ? 200 : 20)) return this.#generated(random);
    const { format, varies } = this.#target.space;
    const { role } = parent;
    const options = varies.length && random.oneIn(8) ? someOptions(this.#target, role, random) : parent.options;
    let child: StreamCase = { role, options, input: parent.input, ends: parent.ends.length ? parent.ends : [0] };
    for (let left = random.oneIn(8) ? 0 : 1 + random.below(1 + random.below(6)); left > 0; left--) {
      const { input } = child;
      const spans = (): Span[] => (role === 'decode' ? layoutOf(this.#target, options, input) : []);
      const change = random.pick(MUTATIONS)({
        input,
        other: other.input,
        tokens: this.#dictionary.tokens,
        spans,
        random,
      });
      const length = input.length - (change.to - change.from) + (change.bytes?.length ?? 0);
      // Long inputs are slow and seldom tell more, so growth beyond a few frames is rare.
      if (length <= input.length || length <= (random.oneIn(64) ? LONGEST_INPUT : 96)) child = edit(child, [change]);
    }
    let { input } = child;
    if (format.repair && role === 'decode' && random.oneIn(2))
      input = format.repair(Buffer.from(input), resolveOptions(format, options));
    const { length } = input;
    const kept = input.length === child.input.length && child.ends.length ? child.ends : whole(input);
    const family: StreamCase[] = [{ role, options, input, ends: kept }];
    // The model runs once for all the cuts of an input, so they come cheap. An encoder's cuts are its messages.
    const cheap = role === 'decode' && this.batch > 1 && this.#target.executors.decode.style !== 'one-shot';
    for (
      let more = cheap
        ? Math.min(length, length > 256 ? 2 : this.#brief ? 2 : 15)
        : role === 'encode' || random.oneIn(2)
          ? 1
          : 0;
      more > 0;
      more--
    ) {
      family.push({ role, options, input, ends: recut(kept, length, random) });
    }
    const rare = random.below(24);
    if (rare === 0) family.push({ ...family[0], view: true });
    else if (rare === 1 && length <= 64) family.push({ ...family[0], ...uniform(length, 1) });
    else if (rare === 2 && role === 'encode') family.push({ ...family[0], flush: 1 + random.below(2) });
    else if (rare > 20)
      family.push({
        ...random.pick(family),
        claim: { type: 'releases' },
        ending: random.pick(['close', 'abort'] as const),
      });
    if (this.#roundTrips && random.oneIn(2)) family.push({ ...family[0], claim: { type: 'round-trip' } });
    return family;
  }

  *explore(
    test: StreamCase,
    compared: readonly [Operand, Operand][],
    follow: (test: StreamCase) => void,
  ): Iterable<StreamCase> {
    const { role, options, input } = test;
    const { format } = this.#target.space;
    const plain: StreamCase = { role, options, input, ends: test.ends.length ? test.ends : [0] };
    const tokens = [...tokensOf(compared.slice(-12))];
    this.#dictionary.learn(tokensOf(compared));
    for (let cut = 1; role === 'decode' && !this.#brief && cut < Math.min(input.length, 128); cut++)
      yield { ...plain, ends: [cut, input.length] };
    // Bytes that all differ make it plain, when this input is explored, which of them a comparison read.
    for (let from = 0; from < Math.min(input.length, 48); from++) {
      const change = lengthen(input, from, DISTINCT.subarray(0, 12));
      if (change) follow(edit(plain, [change]));
    }
    follow(edit(plain, [{ from: input.length, to: input.length, bytes: DISTINCT }]));
    let left = this.#brief ? 240 : 1500;
    for (const change of substitutions(input, compared)) {
      if (left-- === 0) break;
      const changed = edit(plain, [change]);
      yield changed;
      if (role === 'decode') for (const edits of withFieldLengths(input, change)) yield edit(plain, edits);
      // A magic word that is now in place may have broken a checksum, which exploring the result can mend.
      if ((change.bytes?.length ?? 0) >= 4 && change.bytes?.every(Boolean)) follow(changed);
      const repaired =
        role === 'decode' ? format.repair?.(Buffer.from(changed.input), resolveOptions(format, options)) : undefined;
      if (repaired?.length === changed.input.length && !repaired.equals(changed.input))
        yield { ...changed, input: repaired };
    }
    // What was compared with nothing, past the end of the input, cannot be substituted. Nor can a length that is too short.
    const longer =
      input.length <= 256
        ? [...tokens, ...[1, 2, 4, 8, 16, 32].map((size) => DISTINCT.subarray(0, size)), input, repeat(input, 7)]
        : [];
    for (const bytes of longer) yield edit(plain, [{ from: input.length, to: input.length, bytes }]);
  }

  *group(
    tests: readonly StreamCase[],
    executed: (test: StreamCase) => void,
  ): Iterable<Group<StreamCase, Expectation, Transcript> | 'flush'> {
    const { chunks } = PACES[this.#target.pace];
    for (const role of this.#target.roles) {
      const families: StreamCase[][] = [];
      for (const test of tests) {
        if (test.role !== role || test.ends.length > chunks) continue;
        const family = families.at(-1);
        if (family && sharesResult(family[0], test) && !this.#target.server) family.push(test);
        else families.push([test]);
      }
      for (const family of families) {
        const cases = (expected: Expectation): StreamCase[] => {
          if (this.#selfJudged) executed(uncut(family[0]));
          return mayBeRefused(expected) ? family.filter(() => ++this.#inputs % 64 === 0) : family;
        };
        yield { test: family[0], untimed: ++this.#inputs % 16 !== 0, cases };
      }
      yield 'flush';
    }
  }

  #generated(random: Random): StreamCase[] {
    const target = this.#target;
    const { format } = target.space;
    if (random.pick(target.roles) === 'decode' || !format.encoding) {
      const inputs = [...generated(target, [random.pick(['valid', 'boundary', 'malformed'] as const)], 6, random)];
      return inputs.map(({ options, input }) => ({
        role: 'decode',
        options,
        input,
        ends: recut([], input.length, random),
      }));
    }
    const options = someOptions(target, 'encode', random);
    return draw(format.encoding.generate(resolveOptions(format, options)), 6, random).map((messages) => ({
      role: 'encode',
      options,
      ...fromChunks(messages),
    }));
  }
}
