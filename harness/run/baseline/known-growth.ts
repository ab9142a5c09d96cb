import type { Drift } from '../../core/result.ts';
import type { Curve } from '../../core/transcript.ts';
import { BYTE_BY_BYTE, LARGE_FRAME, MANY_FRAMES } from '../../formats/growth-workloads.ts';
import type { SubjectBaseline } from '../../store/baseline-file.ts';
import { readChunks } from '../../store/case-file.ts';
import type { Cause } from '../triage/triage.ts';

/** Noise flattens a fitted line, so the last time is held against each of the three before it. */
function plainlyLinear({ points, steep }: Curve): boolean {
  const [[bytes, cpuMs] = [0, 0], ...before] = points.slice(-4).reverse();
  return !steep && before.length > 0 && before.every(([fewer, ms]) => cpuMs <= ms * (bytes / fewer) ** 1.25);
}

/**
 * Holds the baseline's `superlinear` entries against what the growth check measured, and gives their reasons to the
 * causes that they account for. A faster machine may leave a quadratic subject under the floor of a finding, so an
 * entry is stale only if its workload is plainly linear.
 */
export function settleGrowth(baseline: SubjectBaseline, causes: Cause[], curves: readonly Curve[] = []): Drift[] {
  return baseline.known.flatMap((known, entry): Drift[] => {
    const { kind, reason } = known;
    if (kind !== 'superlinear') return [];
    const { ends } = readChunks(known);
    const many = ends.length === 1;
    const found = causes.filter(
      ({ evidence: { fault, test } }) =>
        fault.kind === kind && test.role !== 'buffer' && (test.ends.length === 1) === many,
    );
    for (const cause of found) cause.known = reason;
    const name = many ? MANY_FRAMES : ends[0] === 1 ? BYTE_BY_BYTE : LARGE_FRAME;
    const mended = !found.length && curves.some((curve) => curve.workload === name && plainlyLinear(curve));
    return mended ? [{ type: 'stale', subject: baseline.name, kind, reason, entry }] : [];
  });
}
