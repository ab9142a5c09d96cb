// How much suspicion falls on each branch that a failing case took.
import type { Case } from '../../core/case.ts';
import type { LineRange } from '../../core/explanation.ts';
import type { Fault } from '../../core/transcript.ts';
import type { CodeBranch, Coverage, Trace } from '../../coverage/trace.ts';
import { cutsIn, oneTurn, standsOf } from './facts.ts';

/** The passing cases that ran most nearly the same code count for more than the rest. */
const NEAREST = 6;
/** A wrong turn is decided by what ran before it. Each branch further back gets this share of the suspicion. */
const FADING = 0.85;

function likeness(a: Trace, b: Trace): number {
  const shared = [...a.counts.keys()].filter((branch) => b.counts.has(branch)).length;
  return shared / (a.counts.size + b.counts.size - shared);
}

const shareWithout = (branch: CodeBranch, traces: readonly Trace[]): number =>
  traces.filter(({ counts }) => !counts.has(branch)).length / Math.max(1, traces.length);

/** The branches that led to `order[index]`, the latest first. */
const leadingTo = (order: readonly CodeBranch[], index: number): CodeBranch[] => [
  ...new Set(order.slice(Math.max(0, index - 200), index + 1).reverse()),
];

/** Whether the fault lies in the code that runs most. */
export function isOfBusyCode({ kind, stalled }: Fault): boolean {
  return (kind === 'hang' && !stalled) || kind === 'memory' || kind === 'superlinear';
}

export function suspectBranches({
  test,
  fault,
  trace,
  passing,
  whole,
}: Clues & { trace: Trace }): Map<CodeBranch, number> {
  const { counts, order: parts = [] } = trace;
  if (isOfBusyCode(fault)) {
    const most = Math.max(1, ...counts.values());
    const busy = new Map([...counts].map(([branch, times]) => [branch, Math.log1p(times) / Math.log1p(most)]));
    // Growth that only a clock has shown lies in no loop of the subject's own.
    return fault.kind === 'superlinear' && !fault.counted && trace.slowest ? busy.set(trace.slowest, 3) : busy;
  }
  const nearest = passing
    .map((other) => ({ other, near: likeness(trace, other) }))
    .sort((a, b) => b.near - a.near)
    .slice(0, NEAREST)
    .map(({ other }) => other);
  const order = parts.slice(1).flat();
  const fed = new Set(order.length ? order : counts.keys());
  const rarity = new Map(
    [...counts.keys()].map((branch) => [branch, (shareWithout(branch, passing) + shareWithout(branch, nearest)) / 2]),
  );
  const suspicion = new Map([...rarity].map(([branch, rare]) => [branch, (fed.has(branch) ? 0.5 : 0.1) + rare]));
  const raise = (branches: readonly CodeBranch[], amount: number): void => {
    for (const [index, branch] of branches.entries())
      suspicion.set(branch, (suspicion.get(branch) ?? 0) + amount * FADING ** index);
  };

  const turn = order.findIndex((branch) => (whole ? !whole.counts.has(branch) : (rarity.get(branch) ?? 0) > 0.5));
  if (turn >= 0) raise(leadingTo(order, turn), 0.6);
  if (whole && cutsIn(test)) {
    raise(standsOf(test, trace).at(-1) ?? [], 0.6);
    raise(oneTurn(parts[1 + cutsIn(test)] ?? []), 0.4);
  }
  return suspicion;
}

export interface Clues {
  test: Case;
  fault: Fault;
  coverage?: Coverage;
  trace?: Trace;
  /** Of passing cases near it. */
  passing: readonly Trace[];
  /** Of the same bytes in one chunk, if that passes. */
  whole?: Trace;
  /** The names of the output's fields that are wrong. */
  fields?: readonly string[];
  prefer?: readonly LineRange[];
}
