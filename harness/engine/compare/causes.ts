// Shrinks the cases on which a panel's members disagree, and keeps one for each cause.

import { sizeOf, uncut } from '../../core/case.ts';
import { isOverdue } from '../../core/deadline.ts';
import { PACES } from '../../executors/profile.ts';
import { kindOf, type Reading, verdictOf } from '../../oracles/agreement.ts';
import { shrink } from '../shrink.ts';
import { costOf, keyOf, passesOf } from '../streams/minimise.ts';
import type { StreamRunner } from '../streams/runner.ts';
import { unnested } from './nested-pass.ts';
import type { Panel } from './panel.ts';
import { type Split, splitOf } from './tally.ts';

/** After so many splits with the same sides have shrunk to a known cause, the rest are taken to have one too. */
const MOST_FUTILE = 3;

/** Two members that disagree: one of the largest group, and one of each other group in `turn`. */
function pairIn({ groups, readings, kind }: Split, known: readonly Split[], turn: number): number[] {
  const telling = kind === 'end' ? 'late' : 'rejects';
  // A member may reject the input for a cause that is known, and the others of its group for a new one.
  const isNew = (index: number): boolean => known.every((each) => each.readings[index].words !== readings[index].words);
  return [groups[0], groups[1 + (turn % (groups.length - 1))]].map((group) => {
    const rejecting = group.filter((index) => readings[index].outcome === telling);
    return rejecting.find(isNew) ?? rejecting[0] ?? group[0];
  });
}

/** How two readings differ, whatever the input. */
function manner(pair: readonly Reading[]): string {
  return verdictOf(pair[0]) === verdictOf(pair[1])
    ? ''
    : `${kindOf(pair)} ${pair.map(({ words, outcome, frames }) => (outcome === 'accepts' ? frames.length > 0 : words))}`;
}

/** Whether every two members that it sets apart differ in that manner in one of the `others`, whose causes then only meet in it. */
function isCompound({ groups, readings, kind, sides }: Split, others: readonly Split[]): boolean {
  if (groups.length === 2 && kind !== 'rejected') return false;
  const isKnown = (a: number, b: number): boolean =>
    others.some(
      (other) =>
        other.sides !== sides && manner([other.readings[a], other.readings[b]]) === manner([readings[a], readings[b]]),
    );
  return groups.every((group, index) =>
    group.every((a) =>
      groups
        .slice(0, index)
        .flat()
        .every((b) => isKnown(a, b)),
    ),
  );
}

/** Takes out the compounds, from the one with the most sides and bytes on. */
function withoutCompounds(causes: readonly Split[], known: readonly Split[]): Split[] {
  const weight = ({ test }: Split): number => sizeOf(test);
  let kept = [...causes];
  for (const cause of causes.toReversed().sort((a, b) => b.groups.length - a.groups.length || weight(b) - weight(a))) {
    const others = kept.filter((other) => other !== cause);
    if (isCompound(cause, [...known, ...others])) kept = others;
  }
  return kept;
}

async function shrunk(panel: Panel, runner: StreamRunner, start: Split, pair: number[]): Promise<Split> {
  const wanted = manner(pair.map((index) => start.readings[index]));
  let best = start;
  await shrink(start.test, {
    passes: [...passesOf(runner), unnested],
    key: (test) => keyOf(runner, test),
    cost: costOf,
    budget: Math.min(PACES[runner.profile.pace].shrink, 800 + 4 * costOf(start.test) ** 1.5, 20_000),
    async fails(test) {
      // Most candidates lose the difference, which two members are enough to show.
      if (!test.reencoded && panel.members.length > 2) {
        const now = manner([await panel.members[pair[0]].read(test), await panel.members[pair[1]].read(test)]);
        if (now !== wanted) return false;
      }
      const split = splitOf(test, await panel.read(test));
      if (!split || manner(pair.map((index) => split.readings[index])) !== wanted) return false;
      if (split.sides !== best.sides && split.groups.length >= best.groups.length) return false;
      best = split;
      return true;
    },
  });
  return plainest(panel, best);
}

/** The same split in one chunk, if it needs no cut. */
async function plainest(panel: Panel, split: Split): Promise<Split> {
  if (split.test.ends.length <= 1) return split;
  const test = uncut(split.test);
  const plain = splitOf(test, await panel.read(test));
  return plain?.sides === split.sides ? plain : split;
}

/** The causes besides the `known` ones, and how many ways of taking sides were left when `most` had been shrunk. */
export async function causesOf(
  panel: Panel,
  runner: StreamRunner,
  known: readonly Split[],
  most: number,
): Promise<{ causes: Split[]; left: number }> {
  const { tally } = panel;
  const causes: Split[] = [];
  const isExplained = (split: Split): boolean => tally.explains([...known, ...causes], split);
  let queues = tally.splits.map((splits) => ({ splits, futile: 0 }));
  let shrinks = 0;
  while (queues.length) {
    for (const queue of queues) {
      // Whatever the limits, a disagreement that was seen is no pass.
      if (causes.length && (shrinks >= most || isOverdue()))
        return { causes: withoutCompounds(causes, known), left: queues.length };
      let next: Split | undefined;
      for (let seen = queue.splits.shift(); seen; seen = queue.splits.shift()) {
        const split = await plainest(panel, seen);
        if (isExplained(split)) continue;
        next = split;
        break;
      }
      if (!next) continue;
      shrinks++;
      const cause = await shrunk(panel, runner, next, pairIn(next, [...known, ...causes], queue.futile));
      const again = splitOf(cause.test, await panel.read(cause.test, 'patient'));
      if (again?.sides === cause.sides && !isExplained(cause)) causes.push(cause);
      else queue.futile++;
    }
    queues = queues.filter(({ splits, futile }) => splits.length && futile < MOST_FUTILE);
  }
  return { causes: withoutCompounds(causes, known), left: 0 };
}
