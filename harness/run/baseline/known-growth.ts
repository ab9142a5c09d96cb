import type { Drift } from '../../core/result.ts';
import type { Curve } from '../../core/transcript.ts';
import type { BaselineEntry, SubjectBaseline } from '../../store/baseline-file.ts';
import { readChunks } from '../../store/case-file.ts';
import type { Cause } from '../triage/cause.ts';

/**
 * Holds the baseline's `superlinear` entries against what the growth check measured, and gives their reasons to the
 * causes that they account for. An entry is stale only if its workload is plainly linear at every size, which
 * `isLinear` measures.
 */
export async function settleGrowth(
  baseline: SubjectBaseline,
  causes: Cause[],
  curves: readonly Curve[],
  isLinear: (entry: BaselineEntry) => Promise<boolean>,
): Promise<Drift[]> {
  const drift: Drift[] = [];
  for (const [entry, known] of baseline.known.entries()) {
    const { kind, reason } = known;
    if (kind !== 'superlinear') continue;
    const many = readChunks(known).ends.length === 1;
    const found = causes.filter(
      ({ evidence: { fault, test } }) =>
        fault.kind === kind && test.role !== 'buffer' && (test.ends.length === 1) === many,
    );
    for (const cause of found) cause.known = reason;
    if (!found.length && curves.length && (await isLinear(known)))
      drift.push({ type: 'stale', subject: baseline.name, kind, reason, entry });
  }
  return drift;
}
