import fc from 'fast-check';
import type { Message } from '../core/case.ts';
import type { Frame } from '../core/frame.ts';
import { isRecord, messageOf, Problem } from '../core/problem.ts';
import type { Random } from '../core/random.ts';
import { revive, snapshot } from '../core/snapshot.ts';

/** How many simpler values of one message are tried. */
const MOST_SHRINKS = 48;

/** Gives the values of a subject's `messages`. They stay in this process; a case holds a `Message` for each. */
export interface MessageSupply {
  /** Lists of messages to encode, the plainest first. There are about `count`. */
  lists(count: number, random: Random): Iterable<Message[]>;
  simpler(message: Message): Message[];
  /** The value itself, or a plain copy of it if `messages` no longer gives that value. */
  valueOf(message: Message): unknown;
}

const messageAt = (value: unknown, origin: readonly number[]): Message => ({ json: snapshot(value).$json, origin });

function firstLike({ json }: Message, candidates: readonly unknown[]): unknown {
  const index = candidates.findIndex((value) => snapshot(value).$json === json);
  return index < 0 ? revive(JSON.parse(json)) : candidates[index];
}

/** A list is used as it stands: only the choice and the order of its values vary. */
function listed(values: readonly unknown[]): MessageSupply {
  if (!values.length) throw new Problem('the list is empty');
  const all = values.map((value, index) => messageAt(value, [index]));
  return {
    *lists(count, random) {
      yield* all.map((message) => [message]);
      yield* [all.slice(0, 64), all.slice(0, 64).reverse()];
      if (all.length ** 2 <= count) for (const first of all) yield* all.map((second) => [first, second]);
      for (let made = 0; made < count / 2; made++)
        yield Array.from({ length: 2 + random.below(5) }, () => random.pick(all));
    },
    simpler: (message) => all.filter(({ json }) => json.length < message.json.length).slice(0, MOST_SHRINKS),
    valueOf(message) {
      const [index] = message.origin;
      return all[index]?.json === message.json ? values[index] : firstLike(message, values);
    },
  };
}

function generated(arbitrary: fc.Arbitrary<unknown>): MessageSupply {
  /** The value at an origin and those after it. An odd seed leans toward the edges of each range. */
  const valuesFrom = ([seed = 0, ...shrinks]: readonly number[], count: number): unknown[] => {
    try {
      return fc.sample(arbitrary, { seed, path: [0, ...shrinks].join(':'), numRuns: count, unbiased: seed % 2 === 0 });
    } catch (error) {
      // There is no value at this path.
      if (shrinks.length) return [];
      throw new Problem(`messages: the arbitrary threw: ${messageOf(error)}`);
    }
  };
  return {
    *lists(count, random) {
      for (let made = 0; made < count; made++) {
        const seeds = Array.from({ length: made % 2 ? 2 + random.below(3) : 1 }, () => random.below(2 ** 31));
        yield seeds.map((seed) => messageAt(valuesFrom([seed], 1)[0], [seed]));
      }
    },
    simpler: ({ origin }) =>
      valuesFrom([...origin, 0], MOST_SHRINKS).map((value, index) => messageAt(value, [...origin, index])),
    valueOf: (message) => firstLike(message, message.origin.length ? valuesFrom(message.origin, 1) : []),
  };
}

export function supplyOf(messages: readonly unknown[] | fc.Arbitrary<unknown>): MessageSupply {
  return 'shrink' in messages ? generated(messages) : listed(messages);
}

/** The frame that a decoder must give for a message. */
export function frameFor({ json }: Message): Frame {
  const parsed: unknown = JSON.parse(json);
  if (typeof parsed === 'string') return parsed;
  return isRecord(parsed) && typeof parsed.$hex === 'string' ? Buffer.from(parsed.$hex, 'hex') : { $json: json };
}
