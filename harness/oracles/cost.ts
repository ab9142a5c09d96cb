import type { Case } from '../core/case.ts';
import { prepare } from '../core/expectation.ts';
import type { Curve } from '../core/result.ts';
import type { Fault } from '../core/transcript.ts';
import type { Searched } from '../engine/loop.ts';
import type { Failure, StreamRunner } from '../engine/runner.ts';
import { caseOf, type Workload, workloadsFor } from '../formats/growth-workloads.ts';
import type { Target } from '../sources/checks/check.ts';
import { countCopies } from '../subjects/local/copies.ts';
import { exponentOf, type Growth, type Point, superlinear, TIME_FLOOR_MS } from './growth-fit.ts';

/** The other checks judge the output. */
const ANYTHING = prepare([{ unspecified: true }], { joined: false, stops: true });

/** Nothing means that the subject refused the input or broke on it, so that no more can be learnt from larger ones. */
async function pointAt(runner: StreamRunner, workload: Workload, size: number): Promise<Point | undefined> {
  const test = caseOf(workload, size);
  let over = test.input.length === 0;
  const start = process.cpuUsage();
  const copied = await countCopies(async () => {
    const { events, fault } = await runner.run(test, ANYTHING, 'quick');
    over ||=
      fault !== undefined ||
      (runner.profile.traits.afterError !== 'resume' &&
        events.some((event) => 'error' in event && event.after < test.ends.length - 1));
  });
  const { user, system } = process.cpuUsage(start);
  return over ? undefined : { bytes: test.input.length, copied, cpuMs: (user + system) / 1000 };
}

/** How slow a run must be for it to be the last. The steeper the recent doublings, the more another is worth. */
function patienceMs(points: readonly Point[], convincing: boolean): number {
  if (convincing) return 1.5 * TIME_FLOOR_MS;
  const steep = points
    .slice(-3)
    .filter((point, index, last) => index > 0 && point.cpuMs >= 2.4 * last[index - 1].cpuMs);
  return TIME_FLOOR_MS * (points.length < 5 ? 4 : [0.5, 3, 10][steep.length]);
}

/** Collecting the garbage of very many chunks gets dearer with their number, up to about half of this for each. */
const LEAST_MS_A_CHUNK = 0.004;

function growthOf(points: readonly Point[], { chunk }: Workload): Growth | undefined {
  const growth = superlinear(points);
  const { cpuMs = 0, bytes = 0 } = points.at(-1) ?? {};
  return growth?.by === 'cpuMs' && cpuMs < (LEAST_MS_A_CHUNK * bytes) / chunk ? undefined : growth;
}

/** Doubles the size until the answer is plain, or a run is slow enough to leave no doubt. */
async function series(runner: StreamRunner, workload: Workload): Promise<{ points: Point[]; growth?: Growth }> {
  const points: Point[] = [];
  for (let size = workload.least; size <= workload.most; size *= 2) {
    const point = await pointAt(runner, workload, size);
    if (!point) break;
    points.push(point);
    const growth = growthOf(points, workload);
    if (growth?.by === 'copied') return { points, growth };
    if (point.cpuMs >= patienceMs(points, growth !== undefined)) break;
  }
  const last = points.at(-1);
  if (!last || last.cpuMs < TIME_FLOOR_MS || points.length < 5 || exponentOf(points.slice(-3), 'cpuMs') < 1.3)
    return { points };
  // Noise only ever adds time, so each size is run again, now that the code is warm, and the lesser time counts.
  for (let index = points.length - 5; index < points.length; index++) {
    const again = await pointAt(runner, workload, workload.least * 2 ** index);
    if (again && again.cpuMs < points[index].cpuMs) points[index] = again;
  }
  return { points, growth: growthOf(points, workload) };
}

function sized(bytes: number): string {
  return bytes >= 1e6 ? `${(bytes / 1e6).toFixed(1)} MB` : `${Math.round(bytes / 1e3)} kB`;
}

/** Measures one workload. How many runs that takes depends on the clock, so it counts as one case. */
export async function growthFault(
  runner: StreamRunner,
  workload: Workload,
  curves: Curve[] = [],
): Promise<Fault | undefined> {
  const cases = runner.cases + 1;
  const { growth, points: all } = await series(runner, workload);
  runner.cases = cases;
  curves.push({
    workload: workload.name,
    points: all.map(({ bytes, cpuMs, copied }) => [bytes, Number(cpuMs.toFixed(2)), copied]),
    steep: growth && { by: growth.by, exponent: Number(growth.exponent.toFixed(2)) },
  });
  if (!growth) return undefined;
  const { by, exponent, points } = growth;
  const shown = points
    .slice(-3)
    .map(
      (point) => `${by === 'copied' ? sized(point.copied) : `${point.cpuMs.toFixed(0)} ms`} for ${sized(point.bytes)}`,
    );
  const summary = `${by === 'copied' ? 'bytes copied grow' : 'CPU time grows'} as n^${exponent.toFixed(1)} on ${workload.name}: ${shown.join(', ')}`;
  return { kind: 'superlinear', summary, site: workload.family, unsteady: true };
}

/** The case that stands for a workload in a finding: one of its larger sizes, as a recipe. */
function emblem(workload: Workload): Case {
  return { ...caseOf(workload, workload.most / 4), audit: 'growth' };
}

/** The workload that a finding's case stands for. */
export function workloadOf(target: Target, { input, ends }: Case): Workload | undefined {
  return workloadsFor(target).find((workload) => {
    const own = emblem(workload);
    return own.input.equals(input) && own.ends.length === ends.length;
  });
}

/** Whether the clock and the counters of this process see the subject's work, and it can take thousands of chunks. */
export function measurable({ subject, profile }: StreamRunner): boolean {
  return subject.roles.includes('decode') && !subject.executor && (profile.pace === 'fast' || profile.pace === 'async');
}

export async function searchGrowth(runner: StreamRunner, target: Target): Promise<Searched> {
  const failures: Failure[] = [];
  const curves: Curve[] = [];
  for (const workload of workloadsFor(target)) {
    if (failures.some(({ fault }) => fault.site === workload.family)) continue;
    const fault = await growthFault(runner, workload, curves);
    if (fault) failures.push(runner.failure(emblem(workload), undefined, fault));
  }
  return { failures, unsupported: 0, curves };
}

/** The worst exponent over the workloads, for a budget. Where nothing is superlinear beyond doubt, that is 1. */
export async function growthExponent(runner: StreamRunner): Promise<number> {
  const { subject, profile } = runner;
  let worst = 1;
  for (const workload of workloadsFor({ ...subject, traits: profile.traits, vectors: [], effort: 1 })) {
    worst = Math.max(worst, (await series(runner, workload)).growth?.exponent ?? 1);
  }
  return worst;
}
