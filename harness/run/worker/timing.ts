// With FRAMECHECK_TIMES naming a file, each request adds a line to it that says where its CPU time went.
import { appendFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { cpuMs, ownCpuMs } from '../../core/cpu-time.ts';
import type { Args, Request } from './protocol.ts';

export interface RequestTime {
  call: string;
  /** For a search. */
  unit?: Args<'search'>['unit'];
  cases: number;
  cpuMs: number;
  /** The part of it that was the subject's: in its own process, or in its code and what that calls. */
  subjectMs: number;
}

const HARNESS = new URL('../..', import.meta.url).href;

/** The share of the samples whose innermost call, outside Node.js itself, is not ours. */
function subjectsShare({ nodes }: Profiler.Profile): number {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const hits = { subject: 0, harness: 0 };
  const walk = ({ callFrame, hitCount = 0, children = [] }: Profiler.ProfileNode, above?: keyof typeof hits): void => {
    const { url } = callFrame;
    const isOurs = url.startsWith(HARNESS);
    // What Node.js does on a later tick is for the subject's streams.
    const owner = url.startsWith('node:') ? (above ?? 'subject') : url ? (isOurs ? 'harness' : 'subject') : above;
    if (owner) hits[owner] += hitCount;
    for (const child of children) walk(byId.get(child) as Profiler.ProfileNode, owner);
  };
  walk(nodes[0]);
  return hits.subject / (hits.subject + hits.harness || 1);
}

/** Starts to time a request. The function is called when it has been answered. */
export function timeRequest(file: string, { call, args }: Request): (cases: number) => void {
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  const unit = call === 'search' ? (args as Args<'search'>).unit : undefined;
  session.connect();
  session.post('Profiler.enable');
  if (unit) session.post('Profiler.start');
  const [all, own] = [cpuMs(), ownCpuMs()];
  return (cases) => {
    const ownMs = ownCpuMs() - own;
    const othersMs = Math.max(0, cpuMs() - all - ownMs - 10);
    session.post('Profiler.stop', (_, stopped) => {
      const subjectMs = othersMs + (stopped ? ownMs * subjectsShare(stopped.profile) : 0);
      const time: RequestTime = { call, unit, cases, cpuMs: ownMs + othersMs, subjectMs };
      appendFileSync(file, `${JSON.stringify(time)}\n`);
    });
    session.disconnect();
  };
}
