import { repeat, toBuffer } from '../../core/bytes.ts';
import { type Case, fromChunks, uncut, whole } from '../../core/case.ts';
import { uniform } from '../../core/cuts.ts';
import { edit } from '../../core/edit.ts';
import { type Expectation, mayBeRefused } from '../../core/expectation.ts';
import type { Span } from '../../core/format.ts';
import { resolveOptions } from '../../core/options.ts';
import type { Random } from '../../core/random.ts';
import { type StoredCase, storeCase } from '../../core/stored-case.ts';
import type { Transcript } from '../../core/transcript.ts';
import type { StreamRunner } from '../../engine/runner.ts';
import { judge } from '../../oracles/judge.ts';
import type { Trial } from '../../subjects/executor.ts';
import type { Operand } from '../../subjects/instrument/runtime.ts';
import { PACES } from '../../subjects/profile.ts';
import type { Target } from '../checks/check.ts';
import { draw, generated, layoutOf, someOptions } from '../checks/inputs.ts';
import { optionsFor } from '../checks/vectors.ts';
import { lengthen, MUTATIONS, recut } from './mutations.ts';
import type { Arena, Witness } from './mutator.ts';
import { substitutions, tokensOf } from './operands.ts';

/** Mutation lets an input grow to this, or to the size of its parent. */
const LONGEST_INPUT = 4096;
const DISTINCT = Buffer.from('0123456789ABCDEFGHIJKLMNOPQRSTUV');
const MOST_TOKENS = 512;
const STAPLE_TOKENS = ['\n', '\r\n', '\0', ' ', 'a', '0', '-1', 'é', '€', '😀', '\ufeff'];

function shapeOf({ events, fault }: Transcript, chunks: number): number {
  let shape = Math.clz32(events.length) + (fault ? 64 : 0);
  for (let index = 0; index < events.length && index < 3; index++) {
    const event = events[index];
    const what =
      'frame' in event ? Math.clz32(event.frame.length) : 40 + (event.message.charCodeAt(0) | 0) + event.error.length;
    shape = (Math.imul(shape, 509) + 2 * what + (event.after < chunks ? 0 : 1)) | 0;
  }
  return shape;
}

/** Fuzzes a decoder or an encoder: bytes, cuts and options together. */
export class StreamArena implements Arena {
  readonly batch: number;
  readonly #runner: StreamRunner;
  readonly #target: Target;
  readonly #tokens = new Map<string, Buffer>();
  #tokenList: Buffer[] = [];
  readonly #roundTrips: boolean;
  #inputs = 0;

  constructor(runner: StreamRunner, target: Target) {
    this.#runner = runner;
    this.#target = target;
    const { definition, modelled, executor } = runner.subject;
    const { format, base } = target.space;
    this.batch = PACES[runner.profile.pace].cuts > 4 ? 1 : Math.max(8, 2 * runner.executors[target.roles[0]].batch);
    this.#roundTrips = !modelled && !executor && (definition.encoder ?? definition.encode) !== undefined;
    this.#learn([...STAPLE_TOKENS.map(toBuffer), ...(format.alphabet?.(resolveOptions(format, base)) ?? [])]);
  }

  *seeds(random: Random): Iterable<Case> {
    const target = this.#target;
    for (const input of target.samples)
      yield { role: target.roles[0], options: target.space.base, input, ends: whole(input) };
    for (const vector of target.vectors) {
      const options = vector.input.length <= LONGEST_INPUT ? optionsFor(target, vector) : undefined;
      if (options) yield { role: vector.role, options, input: vector.input, ends: vector.ends };
    }
    for (let round = 0; round < 4; round++) yield* this.#generated(random);
  }

  mutate(parent: Case, other: Case, random: Random): Case[] {
    if (random.oneIn(this.batch > 1 ? 200 : 20)) return this.#generated(random);
    const { format, varies } = this.#target.space;
    const { role } = parent;
    const options = varies.length && random.oneIn(8) ? someOptions(this.#target, role, random) : parent.options;
    let child: Case = { role, options, input: parent.input, ends: parent.ends.length ? parent.ends : [0] };
    for (let left = random.oneIn(8) ? 0 : 1 + random.below(1 + random.below(6)); left > 0; left--) {
      const { input } = child;
      const spans = (): Span[] => (role === 'decode' ? layoutOf(this.#target, options, input) : []);
      const change = random.pick(MUTATIONS)({ input, other: other.input, tokens: this.#tokenList, spans, random });
      const length = input.length - (change.to - change.from) + (change.bytes?.length ?? 0);
      // Long inputs are slow and seldom tell more, so growth beyond a few frames is rare.
      if (length <= input.length || length <= (random.oneIn(64) ? LONGEST_INPUT : 96)) child = edit(child, [change]);
    }
    let { input } = child;
    if (format.repair && role === 'decode' && random.oneIn(2))
      input = format.repair(Buffer.from(input), resolveOptions(format, options));
    const { length } = input;
    const kept = input.length === child.input.length && child.ends.length ? child.ends : whole(input);
    const family: Case[] = [{ role, options, input, ends: kept }];
    // The model runs once for all the cuts of an input, so they come cheap. An encoder's cuts are its messages.
    const cheap = role === 'decode' && this.batch > 1 && this.#runner.executors.decode.style !== 'one-shot';
    for (
      let more = cheap ? Math.min(length, length > 256 ? 2 : 15) : role === 'encode' || random.oneIn(2) ? 1 : 0;
      more > 0;
      more--
    ) {
      family.push({ role, options, input, ends: recut(kept, length, random) });
    }
    const rare = random.below(24);
    if (rare === 0) family.push({ ...family[0], view: true });
    else if (rare === 1 && length <= 64) family.push({ ...family[0], ...uniform(length, 1) });
    else if (rare === 2 && role === 'encode') family.push({ ...family[0], flush: 1 + random.below(2) });
    else if (rare > 20) family.push({ ...random.pick(family), audit: random.pick(['end', 'abort'] as const) });
    if (this.#roundTrips && random.oneIn(2)) family.push({ ...family[0], audit: 'round-trip' });
    return family;
  }

  *explore(test: Case, compared: readonly [Operand, Operand][], follow: (test: Case) => void): Iterable<Case> {
    const { role, options, input } = test;
    const { format } = this.#target.space;
    const plain: Case = { role, options, input, ends: test.ends.length ? test.ends : [0] };
    const tokens = [...tokensOf(compared.slice(-12))];
    this.#learn(tokensOf(compared));
    for (let cut = 1; role === 'decode' && cut < Math.min(input.length, 128); cut++)
      yield { ...plain, ends: [cut, input.length] };
    // Bytes that all differ make it plain, in the next look, which of them a comparison read.
    for (let from = 0; from < Math.min(input.length, 48); from++) {
      const change = lengthen(input, from, DISTINCT.subarray(0, 12));
      if (change) follow(edit(plain, [change]));
    }
    follow(edit(plain, [{ from: input.length, to: input.length, bytes: DISTINCT }]));
    let left = 1500;
    for (const change of substitutions(input, compared)) {
      if (left-- === 0) break;
      const changed = edit(plain, [change]);
      yield changed;
      // A magic word that is now in place may have broken a checksum, which the next look can mend.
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

  async run(tests: readonly Case[], witness: Witness): Promise<void> {
    const runner = this.#runner;
    const { chunks } = PACES[runner.profile.pace];
    const decoders: Trial[] = [];
    const encoders: Trial[] = [];
    let last: Trial | undefined;
    for (const test of tests) {
      if (test.ends.length > chunks || (test.audit === 'round-trip' && test.role === 'encode')) continue;
      const alike =
        last?.test.input === test.input &&
        last.test.options === test.options &&
        test.role === 'decode' &&
        !test.audit &&
        !last.test.audit;
      let expected: Expectation | undefined = alike ? last?.expected : undefined;
      if (!expected && runner.subject.modelled && !runner.rival) expected = runner.modelled(test);
      else if (!expected) {
        expected = await runner.expect(test, ++this.#inputs % 16 === 0);
        witness.executed(uncut(test));
      }
      last = { test, expected };
      if (mayBeRefused(expected) && ++this.#inputs % 64) continue;
      (test.role === 'decode' ? decoders : encoders).push(last);
    }
    for (const trials of [decoders, encoders]) {
      const transcripts = trials.length ? await runner.runAll(trials, (test) => witness.executed(test)) : [];
      for (let index = 0; index < transcripts.length; index++) {
        const { test, expected } = trials[index];
        const fault = expected && judge(expected, transcripts[index], test.ends);
        witness.judged(
          test,
          shapeOf(transcripts[index], test.ends.length),
          fault && (() => runner.failure(test, expected, fault)),
        );
      }
    }
  }

  store(test: Case): StoredCase {
    return storeCase(this.#target.space.format, test);
  }

  #generated(random: Random): Case[] {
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

  /** Keeps the staples and the tokens that were seen last. */
  #learn(tokens: Iterable<Buffer>): void {
    for (const token of tokens) {
      const key = token.toString('latin1');
      this.#tokens.delete(key);
      if (token.length) this.#tokens.set(key, token);
    }
    for (const key of this.#tokens.keys()) {
      if (this.#tokens.size <= MOST_TOKENS) break;
      if (!STAPLE_TOKENS.includes(key)) this.#tokens.delete(key);
    }
    this.#tokenList = [...this.#tokens.values()];
  }
}
