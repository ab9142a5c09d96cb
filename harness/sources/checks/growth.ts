import type { StreamCase } from '../../core/case.ts';
import { inTime } from '../../core/deadline.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Curve, Transcript } from '../../core/transcript.ts';
import { PACES } from '../../executors/profile.ts';
import type { Workload } from '../../formats/growth-workloads.ts';
import { growthCase, workloadsFor } from '../../formats/growth-workloads.ts';
import type { Inputs } from '../../formats/stream-builder.ts';
import { inputsOf } from '../../oracles/growth.ts';
import type { Group, StreamSource, Unit } from '../source.ts';
import { coreOf } from '../source.ts';
import type { Check, Target } from './check.ts';

/** Whether there may be a clock that sees the subject's work alone, and it can take thousands of chunks. */
export function measurable({ roles, executors, pace }: Target): boolean {
  return roles.includes('decode') && executors.decode.place !== 'socket' && !PACES[pace].costly;
}

/** The workloads of one family, up to the first that is superlinear. */
function growthSource(workloads: () => Promise<Workload[]>): StreamSource {
  const curves: Curve[] = [];
  async function* groups(): AsyncIterable<Group<StreamCase, Expectation, Transcript>> {
    let found = false;
    for (const workload of await workloads()) {
      const test = growthCase(workload);
      yield {
        test,
        alone: true,
        cases: () => [test],
        judged(_test, fault, { curve }) {
          if (curve?.points.length) curves.push(curve);
          found = fault !== undefined;
          return true;
        },
      };
      if (found) return;
    }
  }
  return { groups, notes: { curves } };
}

/** Work must not grow faster than the input. Its few cases cannot be thinned, so a low effort leaves it out. */
export const growth: Check = (target) => {
  if (!measurable(target) || target.effort < 0.2) return [];
  const of = (inputs: Inputs, family: Workload['family']): Workload[] =>
    workloadsFor(inputs).filter((workload) => workload.family === family);
  const many: Unit = () => growthSource(async () => of(target, 'many-frames'));
  const learnt =
    (family: Workload['family']): Unit =>
    () =>
      growthSource(async () => of((await inTime(() => inputsOf(target.judged))) ?? target, family));
  const long = learnt('long-frame');
  // Without a format, it takes thousands of runs to learn where a frame can grow.
  return target.modelled ? [coreOf(long), coreOf(many)] : [long, coreOf(many), learnt('many-parts')];
};
