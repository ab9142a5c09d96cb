// Turns a trace into facts that can be held against those of other cases.
import { type Case, hasEmptyChunk } from '../../core/case.ts';
import { nameOfLine } from '../../coverage/source-text.ts';
import type { CodeBranch, Trace } from '../../coverage/trace.ts';

/** Only so many cuts of a case are described. */
export const MOST_CUTS = 4;

/** The branches up to the first that comes again: one turn of a loop, and the way into it or out of it. */
export function oneTurn(branches: readonly CodeBranch[]): CodeBranch[] {
  const seen = new Set<CodeBranch>();
  for (const branch of branches) {
    if (seen.has(branch)) break;
    seen.add(branch);
  }
  return [...seen];
}

export function cutsIn(test: Case): number {
  return test.role === 'decode' ? Math.max(0, test.ends.length - 1) : 0;
}

/** Where the decoder stood at each cut: the last things that it did before it, the latest first. */
export function standsOf(test: Case, { order = [] }: Trace): CodeBranch[][] {
  return order.slice(1, 1 + Math.min(MOST_CUTS, cutsIn(test))).map((branches) => oneTurn(branches.toReversed()));
}

const named = (what: string, branches: Iterable<CodeBranch>): string[] =>
  Array.from(new Set(branches), ({ id }) => `${what} ${id}`);

const garbling = ({ garbled = [] }: Trace): string[] => garbled.map((place) => `garbled ${nameOfLine(place)}`);

/** All that a case ran. */
export function factsOfRun(trace: Trace): string[] {
  const again = [...trace.counts].flatMap(([branch, times]) => (times > 1 ? [branch] : []));
  return [...named('ran', trace.counts.keys()), ...named('again', again), ...garbling(trace)];
}

/** What a case ran up to its cuts. What comes after a bad cut is left out, since it varies for one cause. */
export function factsOfCuts(test: Case, trace: Trace): string[] {
  if (test.role === 'buffer') return [];
  const delivery = { view: test.view, twin: test.interleaved, 'empty chunk': hasEmptyChunk(test.ends) };
  return [
    ...(trace.order
      ? named('before', trace.order.slice(0, 1 + cutsIn(test)).flat())
      : named('ran', trace.counts.keys())),
    ...named('stood', standsOf(test, trace).flat()),
    ...garbling(trace),
    ...Object.entries(delivery).flatMap(([fact, holds]) => (holds ? [fact] : [])),
  ];
}

/** The facts of both sorts, by which failures that have not been shrunk are told apart. */
export function allFacts(test: Case, trace: Trace): string[] {
  return [...new Set([...factsOfRun(trace), ...factsOfCuts(test, trace)])];
}
