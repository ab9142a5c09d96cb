import { join, NO_BYTES } from '../../core/bytes.ts';
import { type StreamCase, whole } from '../../core/case.ts';
import type { Edit } from '../../core/edit.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Options } from '../../core/format.ts';
import { groupBy } from '../../core/group.ts';
import type { Random } from '../../core/random.ts';
import { repliesAsFrames } from '../../core/replies.ts';
import type { Transcript } from '../../core/transcript.ts';
import type { Operand } from '../../coverage/runtime.ts';
import type { Specimen } from '../../formats/survey/growable-part.ts';
import type { Group } from '../source.ts';
import { Dictionary } from './dictionary.ts';
import { editorOf, offsetsOf, otherValues, resizings } from './frame-edits.ts';
import { MUTATIONS } from './mutations.ts';
import type { Mutator } from './mutator.ts';
import { substitutions, tokensOf } from './operands.ts';
import { shapeOf } from './stream-mutator.ts';

const LONGEST_INPUT = 400;
/** These bound the work of exploring one input. */
const MOST_SUBSTITUTIONS = 120;
const MOST_FOLLOWERS = 32;
const MOST_OPENINGS = 8;

/** Frames that put the decoder in some state, and are not edited. */
interface Opening {
  bytes: Buffer;
  frames: number;
}

/** A case whose input is an opening and one more frame. */
interface Parts {
  opening: Opening;
  frame: Buffer;
  /** How many frames the whole input gave, if the decoder accepted it. */
  gave?: number;
}

/** Kept on the case, as a weak map of thousands slows the collector. No message to the supervisor carries a symbol. */
const PARTS = Symbol('parts');
type Parted = StreamCase & { [PARTS]?: Parts };

const NO_OPENING: Opening = { bytes: NO_BYTES, frames: 0 };

/**
 * Makes inputs that a decoder accepts, by editing their last frame. `StreamMutator` spends most of its cases on cuts and
 * on what is rejected, where a change in a decoded value cannot show.
 */
export class FrameMutator implements Mutator<StreamCase, Expectation, Transcript> {
  readonly batch = 1;
  readonly systematic = true;
  readonly shapeOf: typeof shapeOf = shapeOf;
  /** The inputs that have run. */
  readonly tried: Set<string> = new Set();
  readonly #specimens: readonly Specimen[];
  readonly #options: Options;
  readonly #random: Random;
  readonly #dictionary = new Dictionary();
  readonly #shaped = new WeakSet<StreamCase>();

  constructor(specimens: readonly Specimen[], options: Options, random: Random) {
    this.#specimens = specimens;
    this.#options = options;
    this.#random = random;
  }

  /** Each frame of each sample: alone, and after those before it. */
  *seeds(): Iterable<StreamCase> {
    for (const { sample, ends } of this.#specimens) {
      for (const [index, end] of [...ends, sample.length].entries()) {
        const start = ends[index - 1] ?? 0;
        for (const opening of [NO_OPENING, { bytes: sample.subarray(0, start), frames: index }])
          yield this.#caseOf(opening, sample.subarray(start, end));
      }
    }
  }

  mutate(parent: StreamCase, test: StreamCase, random: Random): StreamCase[] {
    const other = this.#partsOf(test).frame;
    let frame = random.oneIn(8) ? other : this.#partsOf(parent).frame;
    for (let left = 1 + random.below(1 + random.below(3)); left > 0 && frame.length; left--) {
      const material = { input: frame, other, tokens: this.#dictionary.tokens, spans: () => [], random };
      frame = editorOf(frame)(random.pick(MUTATIONS)(material));
    }
    return [this.#caseOf(this.#partsOf(parent).opening, frame)];
  }

  *explore(
    test: StreamCase,
    compared: readonly [Operand, Operand][],
    follow: (test: StreamCase) => void,
    milestones: readonly StreamCase[],
  ): Iterable<StreamCase> {
    const { opening, frame, gave } = this.#partsOf(test);
    if (this.#shaped.has(test)) return yield* this.#revalued(test, milestones);
    this.#shaped.add(test);
    // Other values for each byte are the most costly part, so they wait until other inputs have had their turn.
    if (gave) follow(test);
    this.#dictionary.learn(tokensOf(compared));
    for (const earlier of this.#openingsOf(milestones)) yield this.#caseOf(earlier, frame);
    // An accepted frame may change how later ones are read, as a handshake does.
    if (gave)
      for (const next of [frame, ...this.#kindsOf(milestones)])
        yield this.#caseOf({ bytes: test.input, frames: gave }, next);
    const edits: Edit[] = [];
    for (const change of substitutions(frame, compared)) if (edits.push(change) >= MOST_SUBSTITUTIONS) break;
    const edited = editorOf(frame);
    for (const change of [...edits, ...resizings(frame)]) yield this.#caseOf(opening, edited(change));
  }

  *#revalued(test: StreamCase, milestones: readonly StreamCase[]): Iterable<StreamCase> {
    const { opening, frame } = this.#partsOf(test);
    for (const offset of offsetsOf(frame)) {
      const withByte = (value: number): StreamCase =>
        this.#caseOf(opening, Buffer.from(frame).fill(value, offset, offset + 1));
      const some = otherValues(frame, offset).map(withByte);
      yield* some;
      // This byte chooses among many branches, as by a table of types, which makes no comparison that could be traced.
      if (some.filter((each) => milestones.includes(each)).length > 1)
        for (let value = 0; value < 256; value++) yield withByte(value);
    }
  }

  *group(tests: readonly StreamCase[]): Iterable<Group<StreamCase, Expectation, Transcript>> {
    for (const test of tests) {
      const key = test.input.toString('latin1');
      if (!this.#partsOf(test).frame.length || key.length > LONGEST_INPUT || this.tried.has(key)) continue;
      this.tried.add(key);
      yield { test, alone: true, untimed: true, cases: () => [test] };
    }
  }

  /** There was no error, and the edited part gave a frame. */
  accepted(test: StreamCase, run: Transcript): boolean {
    const { events, fault } = repliesAsFrames(run);
    const parts = this.#partsOf(test);
    if (!fault && events.length > parts.opening.frames && events.every((event) => 'frame' in event))
      parts.gave = events.length;
    return parts.gave !== undefined;
  }

  /** The earliest accepted frame and the earliest rejected one for each first byte, or some of those. */
  #kindsOf(tests: readonly StreamCase[]): Buffer[] {
    const parts = tests.map((test) => this.#partsOf(test)).reverse();
    const kinds = [...new Map(parts.map(({ frame, gave }) => [`${frame[0]} ${!gave}`, frame])).values()];
    while (kinds.length > MOST_FOLLOWERS) kinds.splice(this.#random.below(kinds.length), 1);
    return kinds;
  }

  /** The openings after which most new code was reached. */
  #openingsOf(tests: readonly StreamCase[]): Opening[] {
    const openings = tests.map((test) => this.#partsOf(test).opening);
    const alike = groupBy(openings, ({ bytes }) => bytes.toString('latin1'));
    return [...alike.values()]
      .sort((a, b) => b.length - a.length)
      .slice(0, MOST_OPENINGS)
      .map(([first]) => first);
  }

  #caseOf(opening: Opening, frame: Buffer): Parted {
    const input = opening.bytes.length ? join(opening.bytes, frame) : frame;
    return { role: 'decode', options: this.#options, input, ends: whole(input), [PARTS]: { opening, frame } };
  }

  #partsOf(test: Parted): Parts {
    return test[PARTS] ?? { opening: NO_OPENING, frame: test.input };
  }
}
