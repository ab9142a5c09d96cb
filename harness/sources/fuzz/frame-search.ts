// Looks for inputs that a decoder accepts, a frame at a time. The fuzzer spends most of its cases on cuts and on what
// is rejected, where a change in a decoded value cannot show.

import { join, NO_BYTES } from '../../core/bytes.ts';
import { type StreamCase, whole } from '../../core/case.ts';
import { someCuts } from '../../core/cuts.ts';
import { inTime, isOverdue } from '../../core/deadline.ts';
import type { Edit } from '../../core/edit.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Random } from '../../core/random.ts';
import type { Transcript } from '../../core/transcript.ts';
import { clearCounters } from '../../coverage/reach.ts';
import { traceComparisons } from '../../coverage/runtime.ts';
import type { Target } from '../checks/check.ts';
import type { Group, StreamSource } from '../source.ts';
import type { Aim } from './aim.ts';
import { Dictionary } from './dictionary.ts';
import { edited, offsetsOf, otherValues, resizings } from './frame-edits.ts';
import { MUTATIONS } from './mutations.ts';
import { Novelty } from './novelty.ts';
import { substitutions, tokensOf } from './operands.ts';

const LONGEST_INPUT = 400;
/** Bounds on the work for one entry, and on the entries that are kept only for a new count. */
const MOST_SUBSTITUTIONS = 120;
const MOST_FOLLOWERS = 32;
const MOST_ENTRIES = 2000;
/** The search ends early after so many changes, or once this share of its inputs has found no new branch. */
const MOST_FAULTS = 20;
const PATIENCE = 0.15;

interface Input {
  /** Frames that put the decoder in some state. They are not edited. */
  opening: Buffer;
  /** How many frames the opening gives. */
  opened: number;
  frame: Buffer;
  /** The one byte in which it differs from an entry. */
  place?: Place;
}

interface Place {
  entry: Entry;
  offset: number;
  /** How many of its values have led to a new branch. */
  finds: number;
}

interface Entry extends Input {
  test: StreamCase;
  frames: number;
  /** There was no error, and the edited part gave a frame. */
  accepted: boolean;
}

type Step = Group<StreamCase, Expectation, Transcript> | 'flush';

function withByte(place: Place, value: number): Input {
  const { entry, offset } = place;
  return { ...entry, place, frame: Buffer.from(entry.frame).fill(value, offset, offset + 1) };
}

const revalued = (entry: Entry): Input[] =>
  offsetsOf(entry.frame).flatMap((offset) => {
    const place = { entry, offset, finds: 0 };
    return otherValues(entry.frame, offset).map((value) => withByte(place, value));
  });

class FrameSearch {
  readonly #target: Target;
  readonly #random: Random;
  readonly #aim: Aim | undefined;
  /** A branch is new again when it first leads to a frame. */
  readonly #novelty = { accepted: new Novelty(), any: new Novelty() };
  readonly #dictionary = new Dictionary();
  readonly #entries: Entry[] = [];
  readonly #byCase = new WeakMap<StreamCase, Entry>();
  /** The entries with a new branch, and those of them that still await each look. */
  readonly #milestones: Entry[] = [];
  readonly #unshaped: Entry[] = [];
  readonly #unvalued: Entry[] = [];
  /** Bytes that seem to choose among many branches. A table of types makes no comparison that could be traced. */
  readonly #steering: Place[] = [];
  readonly #studied = new WeakSet<Entry>();
  readonly #tried = new Set<string>();
  #faults = 0;
  /** How many inputs had been tried at the last new branch. */
  #lastFind = 0;

  constructor(target: Target, random: Random, aim?: Aim) {
    this.#target = target;
    this.#random = random;
    this.#aim = aim;
  }

  async *steps(runs: number): AsyncIterable<Step> {
    let inputs: Iterable<Input> = await this.#seeds();
    for (let turn = 0; turn < runs; inputs = await this.#next(turn++)) {
      for (const input of inputs) {
        if (this.#tried.size >= runs || this.#faults >= MOST_FAULTS || isOverdue()) return;
        const bytes = join(input.opening, input.frame);
        const key = bytes.toString('latin1');
        if (!input.frame.length || bytes.length > LONGEST_INPUT || this.#tried.has(key)) continue;
        this.#tried.add(key);
        yield* this.#try(input, bytes);
      }
      const waiting = this.#unshaped.length + this.#unvalued.length + this.#steering.length;
      if (!this.#entries.length || (!waiting && this.#tried.size > this.#lastFind + runs * PATIENCE)) return;
    }
  }

  /** Each frame of each sample: alone, and after those before it. */
  async #seeds(): Promise<Input[]> {
    const { specimens = [] } = (await inTime(() => this.#target.judged.survey())) ?? {};
    return specimens.flatMap(({ sample, ends }) =>
      [...new Set([...ends, sample.length])].flatMap((end, index, all) => {
        const start = all[index - 1] ?? 0;
        const frame = sample.subarray(start, end);
        return [
          { opening: NO_BYTES, opened: 0, frame },
          { opening: sample.subarray(0, start), opened: index, frame },
        ];
      }),
    );
  }

  *#try(input: Input, bytes: Buffer): Iterable<Step> {
    const test: StreamCase = { role: 'decode', options: this.#target.space.base, input: bytes, ends: whole(bytes) };
    const known = this.#milestones.length;
    clearCounters();
    yield this.#group(test, (transcript) => this.#note(input, test, transcript));
    if (
      this.#target.executors.decode.style !== 'one-shot' &&
      (this.#milestones.length > known || this.#random.oneIn(64))
    )
      for (const cuts of [...someCuts(bytes.length, this.#random)].slice(1)) yield this.#group({ ...test, ...cuts });
    yield 'flush';
  }

  #group(test: StreamCase, note?: (transcript: Transcript) => void): Step {
    return {
      test,
      alone: true,
      untimed: true,
      cases: () => [test],
      judged: (_test, fault, transcript) => {
        if (!transcript.fault) note?.(transcript);
        if (fault?.kind === 'changed') this.#faults++;
        return fault !== undefined;
      },
    };
  }

  #note(input: Input, test: StreamCase, { events }: Transcript): void {
    const frames = events.length;
    const accepted = frames > input.opened && events.every((event) => 'frame' in event);
    const aimed = this.#aim?.taken() ?? [];
    const anyNews = this.#novelty.any.take(!accepted);
    const news = accepted ? this.#novelty.accepted.take() : anyNews;
    if (news === 'edge') this.#lastFind = this.#tried.size;
    if (news === 'edge' && input.place && ++input.place.finds === 2) this.#steering.push(input.place);
    const entry: Entry = { opening: input.opening, opened: input.opened, frame: input.frame, test, frames, accepted };
    if (aimed.length) this.#byCase.set(test, entry);
    this.#aim?.note(test, aimed, accepted && news !== undefined);
    if (news === 'edge') for (const list of [this.#entries, this.#milestones, this.#unshaped]) list.push(entry);
    else if (news && accepted && this.#entries.length < MOST_ENTRIES) this.#entries.push(entry);
  }

  #aimed(): Entry | undefined {
    const test = this.#aim?.pick(this.#random);
    return test && this.#byCase.get(test as StreamCase);
  }

  /** Close looks take turns with random edits. What has come nearest to the aim is looked at first. */
  async #next(turn: number): Promise<Iterable<Input>> {
    const place = this.#steering.shift();
    if (place) return Array.from({ length: 256 }, (_, value) => withByte(place, value));
    const aimed = turn % 4 === 0 ? this.#aimed() : undefined;
    if (aimed && !this.#studied.has(aimed)) return [...(await this.#shapes(aimed)), ...revalued(aimed)];
    const unshaped = turn % 4 < 3 ? this.#unshaped.shift() : undefined;
    if (unshaped) {
      if (unshaped.accepted) this.#unvalued.push(unshaped);
      return this.#shapes(unshaped);
    }
    const unvalued = this.#unvalued.shift();
    return [...(unvalued ? revalued(unvalued) : []), ...Array.from({ length: 60 }, () => this.#mutant())];
  }

  async #shapes(entry: Entry): Promise<Input[]> {
    this.#studied.add(entry);
    const { frame, test } = entry;
    const compared = await traceComparisons(() => inTime(() => this.#target.judged.run(test, undefined, 'quick')));
    this.#dictionary.learn(tokensOf(compared));
    const edits: Edit[] = [];
    for (const change of substitutions(frame, compared)) if (edits.push(change) >= MOST_SUBSTITUTIONS) break;
    const inputs: Input[] = [...edits, ...resizings(frame)].map((change) => ({
      ...entry,
      frame: edited(frame, change),
    }));
    // An accepted frame may change how later ones are read, as a handshake does.
    const kinds = new Map(
      this.#milestones.toReversed().map((each) => [`${each.frame[0]} ${each.accepted}`, each.frame]),
    );
    const followers = entry.accepted ? [frame, ...kinds.values()] : [];
    while (followers.length > MOST_FOLLOWERS) followers.splice(1 + this.#random.below(followers.length - 1), 1);
    return [...followers.map((next) => ({ opening: test.input, opened: entry.frames, frame: next })), ...inputs];
  }

  #mutant(): Input {
    const random = this.#random;
    const anyEntry = (): Entry =>
      random.pick(random.oneIn(2) && this.#milestones.length ? this.#milestones : this.#entries);
    const parent = (random.oneIn(3) ? undefined : this.#aimed()) ?? anyEntry();
    let frame = random.oneIn(8) ? anyEntry().frame : parent.frame;
    for (let left = 1 + random.below(1 + random.below(3)); left > 0 && frame.length; left--) {
      const material = {
        input: frame,
        other: anyEntry().frame,
        tokens: this.#dictionary.tokens,
        spans: () => [],
        random,
      };
      frame = edited(frame, random.pick(MUTATIONS)(material));
    }
    return { ...parent, frame };
  }
}

/** Tries up to `runs` different inputs, made from the samples. */
export function frameSearch(target: Target, runs: number, random: Random, aim?: Aim): StreamSource {
  return { groups: () => new FrameSearch(target, random, aim).steps(runs) };
}
