// Counts which code runs when the members of a panel disagree and when they do not, to tell causes apart.

import { type StreamCase, sizeOf } from '../../core/case.ts';
import { DISAGREEMENT_KINDS, type DisagreementKind, groupingOf } from '../../core/disagreement.ts';
import { groupBy } from '../../core/group.ts';
import { counters, countersUsed } from '../../coverage/runtime.ts';
import { groupsOf, kindOf, type Reading } from '../../oracles/agreement.ts';

/** A branch that was taken, or the words with which a member rejected the input. */
type Fact = number | string;

/** A case on which the members disagree. */
export interface Split {
  test: StreamCase;
  readings: Reading[];
  groups: number[][];
  kind: DisagreementKind;
  /** Equal for splits with the same members on each side. */
  sides: string;
  facts: Set<Fact>;
}

interface Seen {
  counts: Map<Fact, number>;
  splits: Split[];
  least: number;
}

const MOST_SPLITS = 200;

const rejection = ({ words }: Reading, member: number): Fact => `${member} ${words}`;

/** To be called while the coverage counters hold what the case ran. */
function factsOf(readings: readonly Reading[]): Fact[] {
  const facts: Fact[] = readings.flatMap((reading, index) => (reading.words ? rejection(reading, index) : []));
  for (let slot = 0, used = countersUsed(); slot < used; slot++) if (counters[slot]) facts.push(slot);
  return facts;
}

/** Nothing if the members agree, or if one of them gives what cannot be compared. */
export function splitOf(test: StreamCase, readings: Reading[]): Split | undefined {
  const groups = groupsOf(readings);
  if (groups.length === 1 || readings.some(({ transcript }) => transcript.opaque || transcript.unfit)) return undefined;
  const kind = kindOf(readings);
  const sides = `${groupingOf(groups)} ${kind === 'end' || kind === 'hang' ? kind : ''} ${test.reencoded ?? false}`;
  return { test, readings, groups, kind, sides, facts: new Set(factsOf(readings)) };
}

/** A member that has given no frame may only be waiting for more, which tells less than a frame does. */
const rankOf = ({ kind, readings }: Split): number =>
  2 * DISAGREEMENT_KINDS.indexOf(kind) +
  Number(readings.some(({ outcome, frames }) => outcome === 'accepts' && !frames.length));
const rejectsEarly = ({ readings }: Split): number => readings.filter(({ outcome }) => outcome === 'rejects').length;
const accepting = ({ readings }: Split): number[] =>
  readings.flatMap(({ outcome }, index) => (outcome === 'accepts' ? index : []));

export class Tally {
  cases = 0;
  readonly #counts = new Map<Fact, number>();
  readonly #seen = new Map<string, Seen>();

  add(test: StreamCase, readings: Reading[]): void {
    this.cases++;
    const split = splitOf(test, readings);
    // Where all reject the input after different frames, a later error may have hidden a split.
    if (!split && readings.some(({ content }) => content !== readings[0].content)) return;
    for (const fact of split?.facts ?? factsOf(readings)) this.#counts.set(fact, 1 + (this.#counts.get(fact) ?? 0));
    if (!split) return;
    const seen: Seen = this.#seen.get(split.sides) ?? {
      counts: new Map(),
      splits: [],
      least: Number.POSITIVE_INFINITY,
    };
    this.#seen.set(split.sides, seen);
    const factsBefore = seen.counts.size;
    for (const fact of split.facts) seen.counts.set(fact, 1 + (seen.counts.get(fact) ?? 0));
    const weight = 1e6 * rankOf(split) + sizeOf(test);
    const isNew = seen.counts.size > factsBefore || seen.splits.length < MOST_SPLITS / 4;
    if (weight < seen.least || (isNew && seen.splits.length < MOST_SPLITS)) seen.splits.push(split);
    seen.least = Math.min(seen.least, weight);
  }

  /** For each way of taking sides and each kind, the splits worth shrinking, the plainest first. */
  get splits(): Split[][] {
    const order = (a: Split, b: Split): number =>
      a.groups.length - b.groups.length ||
      rankOf(a) - rankOf(b) ||
      (a.kind === 'end' ? rejectsEarly(a) - rejectsEarly(b) : 0) ||
      sizeOf(a.test) - sizeOf(b.test);
    const all = [...this.#seen.values()].flatMap(({ splits }) => splits).sort(order);
    return [...groupBy(all, ({ sides, kind }) => sides + kind).values()];
  }

  /**
   * Whether one of the `known` splits has the cause of this one. Splits with the same sides have one cause, unless each
   * ran code of its own that foretells such a split far better than any code that they share. A check that the
   * majority makes, and that nearly always leads to such a split, is a cause by itself.
   */
  explains(known: readonly Split[], split: Split): boolean {
    if (split.kind === 'end') {
      const silent = accepting(split);
      return known.some((other) => other.kind === 'end' && silent.every((index) => accepting(other).includes(index)));
    }
    return known.some((other) => other.sides === split.sides && this.#haveOneCause(other, split));
  }

  #haveOneCause(a: Split, b: Split): boolean {
    const failing = this.#seen.get(a.sides)?.counts;
    const foretells = (fact: Fact): number => (failing?.get(fact) ?? 0) / (2 + (this.#counts.get(fact) ?? 0));
    const best = (own: Split, other: Split, shared: boolean): number =>
      [...own.facts].reduce<number>(
        (most, fact) => (other.facts.has(fact) === shared ? Math.max(most, foretells(fact)) : most),
        0,
      );
    const shared = best(a, b, true);
    const hasOwnCheck = ({ groups: [most, next], readings }: Split, other: Split): boolean =>
      most.length > next.length &&
      most.some((index) => {
        const fact = rejection(readings[index], index);
        return !other.facts.has(fact) && foretells(fact) > Math.max(0.7, (1 + shared) / 2);
      });
    if (hasOwnCheck(a, b) || hasOwnCheck(b, a)) return false;
    if (a.test.ends.length > 1 !== b.test.ends.length > 1 && shared < 0.5) return false;
    return Math.min(best(a, b, false), best(b, a, false)) <= Math.min(2 * shared, (1 + shared) / 2);
  }
}
