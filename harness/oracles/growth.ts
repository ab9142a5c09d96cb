import type { StreamCase } from '../core/case.ts';
import { ownCpuMs } from '../core/cpu-time.ts';
import { ANY_RESULT } from '../core/expectation.ts';
import { grouped } from '../core/figures.ts';
import { lengthOf } from '../core/frame.ts';
import { sum } from '../core/group.ts';
import type { Curve, Fault, Transcript } from '../core/transcript.ts';
import { countCopies, countSearches, countShifts } from '../coverage/built-ins.ts';
import { countSteps } from '../coverage/runtime.ts';
import type { Workload } from '../formats/growth-workloads.ts';
import { caseOf, workloadOf, workloadsFor } from '../formats/growth-workloads.ts';
import type { Inputs } from '../formats/stream-builder.ts';
import type { Growth, Point } from './growth-fit.ts';
import { isLinear, isUndecided, superlinear } from './growth-fit.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { judgeEvents } from './oracle.ts';

/** A run that takes this long is the last, whatever is still open. */
const LONGEST_MS = 6000;
/** Where nothing hints at a square, a run that takes this long is the last. */
const LONG_ENOUGH_MS = 250;
const ENOUGH_STEPS = 400_000;
/** How many times a workload's largest size is run where the last doubling was steep. */
const FURTHEST = 8;
/** Another process gets its input in hex, and a larger one would run its adapter out of memory. */
const LARGEST_SENT = 16 * 2 ** 20;

/** Nothing means that the subject refused the input or broke on it, so that no more can be learnt from larger ones. */
async function pointAt(judged: Judged, workload: Workload, size: number): Promise<Point | undefined> {
  const test = caseOf(workload, size);
  const point: Point = { bytes: test.input.length, copied: 0, searched: 0, shifted: 0, steps: 0, cpuMs: 0 };
  let transcript: Transcript = { events: [], lossy: false };
  const run = async (): Promise<void> => {
    transcript = await judged.run(test, ANY_RESULT, 'quick');
  };
  if (judged.executors.decode.place === 'worker') {
    const [start, began] = [ownCpuMs(), performance.now()];
    point.steps = await countSteps(async () => {
      point.copied = await countCopies(async () => {
        point.searched = await countSearches(async () => {
          point.shifted = await countShifts(run);
        });
      });
    });
    // CPU time includes the compiler's and the collector's threads, and the clock includes other programs.
    point.cpuMs = Math.min(ownCpuMs() - start, performance.now() - began);
  } else {
    await run();
    Object.assign(point, { cpuMs: (transcript.nanos ?? 0) / 1e6, steps: transcript.steps ?? 0 });
  }
  const { events, fault } = transcript;
  point.output = sum(events, (event) => 1 + ('frame' in event ? lengthOf(event.frame) : 0));
  const stops = judged.profile.traits.afterError !== 'resume';
  const refused = stops && events.some((event) => 'error' in event && event.after < test.ends.length - 1);
  return fault || refused || !point.bytes ? undefined : point;
}

interface Series {
  points: Point[];
  growth?: Growth;
}

/** Doubles the size until the answer is plain. With `full`, that is never before the workload's largest size. */
async function series(judged: Judged, workload: Workload, full = false): Promise<Series> {
  const points: Point[] = [];
  const { least, most, limit = Number.POSITIVE_INFINITY } = workload;
  const isLocal = judged.executors.decode.place === 'worker';
  const largest = Math.min(limit, FURTHEST * most, isLocal ? Number.POSITIVE_INFINITY : LARGEST_SENT);
  for (let size = least; size <= largest; size *= 2) {
    const point = await pointAt(judged, workload, size);
    if (!point) break;
    points.push(point);
    let growth = superlinear(points);
    if (growth && growth.by !== 'cpuMs') return { points, growth };
    // Where the decoder's own loops do the work, their count tells all, and does so at small sizes.
    const isCounted = points.length >= 4 && point.steps >= ENOUGH_STEPS && isLocal;
    const isLast =
      size >= (full ? most : most / 4) ||
      (!full && (isCounted || (points.length >= 5 && point.cpuMs >= LONG_ENOUGH_MS)));
    if (growth || (isLast && isUndecided(points) && point.cpuMs < LONG_ENOUGH_MS)) {
      // Noise only ever adds time, so the run is made again, and the lesser time counts.
      point.cpuMs = Math.min(point.cpuMs, (await pointAt(judged, workload, size))?.cpuMs ?? 0);
      growth = superlinear(points);
    }
    if (growth) return { points, growth };
    if (point.cpuMs >= LONGEST_MS || (isLast && !isUndecided(points))) break;
  }
  return { points };
}

function sized(bytes: number): string {
  if (bytes < 10_000) return `${grouped(bytes)} bytes`;
  return bytes >= 1e6 ? `${(bytes / 1e6).toFixed(1)} MB` : `${Math.round(bytes / 1e3)} kB`;
}

const amount = (number: number): string => (number < 1e6 ? grouped(number) : `${(number / 1e6).toFixed(1)} million`);

const MEASURES: Readonly<Record<Growth['by'], [what: string, show: (amount: number) => string]>> = {
  copied: ['bytes copied grow', sized],
  searched: ['bytes searched grow', sized],
  shifted: ['array elements moved grow', amount],
  steps: ['branches taken grow', amount],
  cpuMs: ['CPU time grows', (ms) => `${ms.toFixed(0)} ms`],
};

function listed(points: readonly Point[], by: Growth['by']): string {
  return points.map((point) => `${MEASURES[by][1](point[by])} for ${sized(point.bytes)}`).join(', ');
}

function faultOf(workload: Workload, { by, exponent, points }: Growth): Fault {
  const summary = `${MEASURES[by][0]} as n^${exponent.toFixed(1)} on ${workload.name}: ${listed(points, by)}`;
  const steepAt = points[1].bytes;
  return { kind: 'superlinear', summary, site: workload.family, unsteady: true, counted: by !== 'cpuMs', steepAt };
}

function curveOf({ name }: Workload, { points, growth }: Series): Curve {
  return {
    workload: name,
    points: points.map(({ bytes, cpuMs, copied }) => [bytes, Number(cpuMs.toFixed(2)), copied]),
    counts: points.map(({ searched, steps }) => [searched, steps]),
    steep: growth && { by: growth.by, exponent: Number(growth.exponent.toFixed(2)) },
    linear: !growth && isLinear(points),
  };
}

/** Why a series that found nothing is no pass either. */
function doubtAbout({ name, family }: Workload, points: readonly Point[]): string | undefined {
  if (points.length < 3) return `it refuses "${name}", so growth was not measured on that`;
  const last = points[points.length - 1];
  if (family !== 'long-frame' && (last.output ?? 0) < 2 * (points[0].output ?? 0) + 1)
    return `it gave no more frames for more of "${name}", so growth was not measured on that`;
  if (last.cpuMs < LONG_ENOUGH_MS / 2 || !isUndecided(points)) return undefined;
  return `it may be superlinear on ${name}, but not by a margin that is beyond noise: ${listed(points.slice(-3), 'cpuMs')}`;
}

async function workloadIn(judged: Judged, test: StreamCase): Promise<Workload | undefined> {
  return workloadOf(knownInputsOf(judged), test) ?? workloadOf(await inputsOf(judged), test);
}

async function measure(judged: Judged, test: StreamCase, full = false): Promise<Transcript> {
  const nothing = { events: [], lossy: false };
  const workload = await workloadIn(judged, test);
  if (!workload) return nothing;
  const remote = judged.executors.decode.place !== 'worker';
  if (remote && (await judged.run(caseOf(workload, workload.least), ANY_RESULT, 'quick')).nanos === undefined)
    return { ...nothing, untested: 'its process does not report "nanos", so growth was not measured' };
  const measured = await series(judged, workload, full);
  const { growth, points } = measured;
  const curve = curveOf(workload, measured);
  return growth
    ? { ...nothing, curve, fault: faultOf(workload, growth) }
    : { ...nothing, curve, untested: doubtAbout(workload, points) };
}

/** The work must grow no faster than the input. One case stands for a workload at all of its sizes. */
export function growthOracle(judged: Judged): StreamOracle {
  return {
    expect: () => ANY_RESULT,
    execute: (test) => measure(judged, test),
    judge: judgeEvents,
    async smaller(test, { steepAt }) {
      const workload = await workloadIn(judged, test);
      return workload && steepAt && steepAt < test.input.length ? caseOf(workload, steepAt) : test;
    },
  };
}

/** What a growth case costs up to the largest size of its workload. */
export async function fullCurve(judged: Judged, test: StreamCase): Promise<Curve | undefined> {
  return (await measure(judged, test, true)).curve;
}

function knownInputsOf({ subject: { space, samples }, profile }: Judged): Inputs {
  return { space, samples, traits: profile.traits };
}

/** What workloads are made from. Without a format, that includes where the samples were seen to grow. */
export async function inputsOf(judged: Judged): Promise<Inputs> {
  const { growable, repeatable } = judged.subject.modelled
    ? { growable: [], repeatable: undefined }
    : await judged.survey();
  return { ...knownInputsOf(judged), growable, repeatable };
}

/** The worst exponent over the workloads, for a budget. Where nothing is superlinear beyond doubt, that is 1. */
export async function growthExponent(judged: Judged): Promise<number> {
  let worst = 1;
  for (const workload of workloadsFor(await inputsOf(judged)))
    worst = Math.max(worst, (await series(judged, workload)).growth?.exponent ?? 1);
  return worst;
}
