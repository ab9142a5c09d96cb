import type { StreamCase } from '../core/case.ts';
import { ANY_RESULT } from '../core/expectation.ts';
import type { Curve, Fault, Transcript } from '../core/transcript.ts';
import { countCopies } from '../coverage/copies.ts';
import { caseOf, type Workload, workloadOf, workloadsFor } from '../formats/growth-workloads.ts';
import type { Inputs } from '../formats/stream-builder.ts';
import { exponentOf, type Growth, type Point, superlinear, TIME_FLOOR_MS } from './growth-fit.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { judgeEvents } from './oracle.ts';

/** Nothing means that the subject refused the input or broke on it, so that no more can be learnt from larger ones. */
async function pointAt(judged: Judged, workload: Workload, size: number): Promise<Point | undefined> {
  const test = caseOf(workload, size);
  const endsEarly = ({ events, fault }: Transcript): boolean =>
    fault !== undefined ||
    (judged.profile.traits.afterError !== 'resume' &&
      events.some((event) => 'error' in event && event.after < test.ends.length - 1));
  let over = test.input.length === 0;
  if (judged.executors.decode.place !== 'worker') {
    const transcript = await judged.run(test, ANY_RESULT, 'quick');
    const { nanos } = transcript;
    return over || nanos === undefined || endsEarly(transcript)
      ? undefined
      : { bytes: test.input.length, copied: 0, cpuMs: nanos / 1e6 };
  }
  const [start, began] = [process.cpuUsage(), performance.now()];
  const copied = await countCopies(async () => {
    const transcript = await judged.run(test, ANY_RESULT, 'quick');
    over ||= endsEarly(transcript);
  });
  const { user, system } = process.cpuUsage(start);
  // CPU time includes the compiler's and the collector's threads, and the clock includes other programs.
  const cpuMs = Math.min((user + system) / 1000, performance.now() - began);
  return over ? undefined : { bytes: test.input.length, copied, cpuMs };
}

/** How slow a run must be for it to be the last. The steeper the recent doublings, the more another is worth. */
function patienceMs(points: readonly Point[], convincing: boolean, { family }: Workload): number {
  if (convincing) return 1.5 * TIME_FLOOR_MS;
  const steep = points
    .slice(-3)
    .filter((point, index, last) => index > 0 && point.cpuMs >= 2.4 * last[index - 1].cpuMs);
  // Taking from the front of an array is cheap up to about 16,000 elements, so a straight line below that says little.
  const least = points.length < 5 || family === 'many-frames' ? 4 : 0.5;
  return TIME_FLOOR_MS * Math.max(least, points.length < 5 ? 0 : [0, 3, 10][steep.length]);
}

/** Collecting the garbage of very many chunks gets dearer with their number, up to about half of this for each. */
const LEAST_MS_A_CHUNK = 0.004;

function growthOf(points: readonly Point[], { chunk }: Workload): Growth | undefined {
  const growth = superlinear(points);
  const { cpuMs = 0, bytes = 0 } = points.at(-1) ?? {};
  return growth?.by === 'cpuMs' && cpuMs < (LEAST_MS_A_CHUNK * bytes) / chunk ? undefined : growth;
}

/** Noise only ever adds time, so the last five sizes, up to `end`, are run again, and the lesser time counts. */
async function retime(judged: Judged, workload: Workload, points: Point[], end: number): Promise<void> {
  for (let index = points.length - 5; index < end; index++) {
    const again = await pointAt(judged, workload, workload.least * 2 ** index);
    if (again && again.cpuMs < points[index].cpuMs) points[index] = again;
  }
}

/** A subject that is slow at once has too few points for a fit, and gets smaller ones. Returns the workload from there. */
async function extendDown(judged: Judged, workload: Workload, points: Point[]): Promise<Workload> {
  let { least } = workload;
  while (points.length < 5) {
    const point = await pointAt(judged, workload, least / 2);
    if (!point || point.bytes > 0.75 * points[0].bytes) break;
    points.unshift(point);
    least /= 2;
  }
  return { ...workload, least };
}

/** Doubles the size until the answer is plain, or a run is slow enough to leave no doubt. */
async function series(judged: Judged, workload: Workload): Promise<{ points: Point[]; growth?: Growth }> {
  const points: Point[] = [];
  for (let size = workload.least; size <= workload.most; size *= 2) {
    const point = await pointAt(judged, workload, size);
    if (!point) break;
    points.push(point);
    const growth = growthOf(points, workload);
    if (growth?.by === 'copied') return { points, growth };
    if (point.cpuMs >= patienceMs(points, growth !== undefined, workload)) break;
    if (growth || points.length < 5 || point.cpuMs < 3 * TIME_FLOOR_MS) continue;
    // The next size takes seconds, and one pause in a small run may be all that stands in the way of an answer.
    await retime(judged, workload, points, points.length - 1);
    if (growthOf(points, workload)) break;
  }
  const last = points.at(-1);
  if (!last || last.cpuMs < TIME_FLOOR_MS) return { points };
  const extended = await extendDown(judged, workload, points);
  if (points.length < 5 || exponentOf(points.slice(-3), 'cpuMs') < 1.3) return { points };
  // A run of a second is not made so by one pause.
  await retime(judged, extended, points, points.length - (last.cpuMs > 10 * TIME_FLOOR_MS ? 1 : 0));
  return { points, growth: growthOf(points, workload) };
}

function sized(bytes: number): string {
  return bytes >= 1e6 ? `${(bytes / 1e6).toFixed(1)} MB` : `${Math.round(bytes / 1e3)} kB`;
}

function faultOf(workload: Workload, { by, exponent, points }: Growth): Fault {
  const shown = points
    .slice(-3)
    .map(
      (point) => `${by === 'copied' ? sized(point.copied) : `${point.cpuMs.toFixed(0)} ms`} for ${sized(point.bytes)}`,
    );
  const summary = `${by === 'copied' ? 'bytes copied grow' : 'CPU time grows'} as n^${exponent.toFixed(1)} on ${workload.name}: ${shown.join(', ')}`;
  return { kind: 'superlinear', summary, site: workload.family, unsteady: true };
}

async function measure(judged: Judged, test: StreamCase): Promise<Transcript> {
  const workload = workloadOf(await inputsOf(judged), test);
  if (!workload) return { events: [], lossy: false };
  const remote = judged.executors.decode.place !== 'worker';
  if (remote && (await judged.run(caseOf(workload, workload.least), ANY_RESULT, 'quick')).nanos === undefined)
    return { events: [], lossy: false, untested: 'its process does not report "nanos", so growth was not measured' };
  const { growth, points } = await series(judged, workload);
  const curve: Curve = {
    workload: workload.name,
    points: points.map(({ bytes, cpuMs, copied }) => [bytes, Number(cpuMs.toFixed(2)), copied]),
    steep: growth && { by: growth.by, exponent: Number(growth.exponent.toFixed(2)) },
  };
  const untested = points.length < 3 ? `it refuses "${workload.name}", so growth was not measured on that` : undefined;
  return { events: [], lossy: false, curve, untested, fault: growth && faultOf(workload, growth) };
}

/** The work must grow no faster than the input. One case stands for a workload at all of its sizes. */
export function growthOracle(judged: Judged): StreamOracle {
  return {
    expect: () => ANY_RESULT,
    execute: (test) => measure(judged, test),
    judge: judgeEvents,
  };
}

export async function inputsOf(judged: Judged): Promise<Inputs> {
  const { space, samples, modelled } = judged.subject;
  return {
    space,
    samples,
    traits: judged.profile.traits,
    growable: modelled ? [] : (await judged.survey()).growable,
  };
}

/** The worst exponent over the workloads, for a budget. Where nothing is superlinear beyond doubt, that is 1. */
export async function growthExponent(judged: Judged): Promise<number> {
  let worst = 1;
  for (const workload of workloadsFor(await inputsOf(judged))) {
    worst = Math.max(worst, (await series(judged, workload)).growth?.exponent ?? 1);
  }
  return worst;
}
