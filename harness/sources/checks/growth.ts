import type { StreamCase } from '../../core/case.ts';
import { inTime } from '../../core/deadline.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Curve, Transcript } from '../../core/transcript.ts';
import { PACES } from '../../executors/profile.ts';
import type { Workload } from '../../formats/growth-workloads.ts';
import { growthCase, workloadsFor } from '../../formats/growth-workloads.ts';
import { inputsOf } from '../../oracles/growth.ts';
import type { Group, StreamSource } from '../source.ts';
import type { Check, Target } from './check.ts';

/** Whether there may be a clock that sees the subject's work alone, and it can take thousands of chunks. */
export function measurable({ roles, executors, pace }: Target): boolean {
  return roles.includes('decode') && executors.decode.place !== 'socket' && !PACES[pace].costly;
}

function growthSource(target: Target): StreamSource {
  const curves: Curve[] = [];
  async function* groups(): AsyncIterable<Group<StreamCase, Expectation, Transcript>> {
    const slow = new Set<Workload['family']>();
    for (const workload of workloadsFor((await inTime(() => inputsOf(target.judged))) ?? target)) {
      if (slow.has(workload.family)) continue;
      const test = growthCase(workload);
      yield {
        test,
        alone: true,
        cases: () => [test],
        judged(_test, fault, { curve }) {
          if (curve?.points.length) curves.push(curve);
          if (fault) slow.add(workload.family);
          return true;
        },
      };
    }
  }
  return { groups, notes: { curves } };
}

/** Work must not grow faster than the input. Its few cases cannot be thinned, so a low effort leaves it out. */
export const growth: Check = (target) =>
  measurable(target) && target.effort >= 0.2 ? [() => growthSource(target)] : [];
