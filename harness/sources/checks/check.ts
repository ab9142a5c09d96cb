import type { Delivery, StreamCase } from '../../core/case.ts';
import type { LineRange } from '../../core/explanation.ts';
import type { Side } from '../../core/format.ts';
import type { Random } from '../../core/random.ts';
import type { Vector } from '../../core/vector.ts';
import type { StreamExecutor } from '../../executors/executor.ts';
import type { Pace } from '../../executors/profile.ts';
import { PACES } from '../../executors/profile.ts';
import type { Inputs } from '../../formats/stream-builder.ts';
import type { Judged } from '../../oracles/oracle.ts';
import type { Sample } from '../../samples/sample.ts';
import type { MessageSupply } from '../../subjects/messages.ts';
import type { CaseRunner } from '../fuzz/fuzzer.ts';
import type { Unit } from '../source.ts';

/** What a check may know of the decoder or encoder that it makes cases for. */
export interface Target extends Inputs {
  roles: readonly Side[];
  modelled: boolean;
  examples: readonly Sample[];
  messages?: MessageSupply;
  /** The vectors of its recording. */
  recorded: readonly Vector[];
  /** The lines that differ from the other version, if there is one. */
  changed: readonly LineRange[];
  /** The sizes that those lines name, in either version. */
  sizes?: readonly number[];
  /** For a source that has to run the subject in order to know what to try. */
  judged: Judged & CaseRunner;
  vectors: readonly Vector[];
  server?: { transport: 'tcp' | 'udp' };
  executors: Readonly<Record<Side, StreamExecutor>>;
  pace: Pace;
  /** Multiplies the number of cases. */
  effort: number;
}

/** Divides the cases of one check into units, the most telling first. */
export type Check = (target: Target) => Unit[];

/** One input, and the ways to deliver it. */
export interface Planned extends Omit<StreamCase, keyof Delivery> {
  /** The first is the plainest. If the subject fails that, the others are not tried. */
  deliveries: Iterable<Delivery>;
  /** Run its first delivery even where most inputs are left out. */
  essential?: boolean;
  /** Run every delivery, whatever the pace. */
  thorough?: boolean;
  /** Promptness is left to other inputs, which spares a run of this one a byte at a time. */
  untimed?: boolean;
}

/** The inputs of one unit, before any is left out to suit the subject's pace and the effort. */
export interface Plan {
  name: string;
  /** The part of its inputs to run. Left out, it is the effort, or all of them above an effort of 1. */
  share?: number;
  /** It is in the core of its check, with at most this many cases. No effort thins it out. */
  core?: number;
  /** Most of its cuts are left out, since another check makes them. */
  fewCuts?: boolean;
  /** Each input is a vector, and counts toward the subject's score. */
  scored?: boolean;
  /** `unsupported` stands for a vector that the subject's options or dialect rule out. */
  inputs(random: Random): Iterable<Planned | 'unsupported'> | AsyncIterable<Planned>;
}

/** How many cases a core has, given how many it has for a subject that runs at full pace. */
export function coreSize({ pace }: Target, cases: number): number {
  return PACES[pace].costly ? Math.ceil(cases / 30) : cases;
}

/**
 * The share of its full size that a random search gets. It follows the effort, but flattens toward a quarter at an
 * effort of 1, by when more random inputs seldom show more.
 */
export function randomShare({ effort }: Pick<Target, 'effort'>): number {
  return effort / (1 + 3 * Math.min(1, effort));
}

/** `count` plans of the same kind, or a `portion` of them. Each has a name of its own, and so a seed of its own. */
export function series(
  name: string,
  count: number,
  target: Target,
  inputs: Plan['inputs'],
  portion = randomShare(target),
): Plan[] {
  const length = Math.ceil(count * portion);
  const share = (count * portion) / length;
  return Array.from({ length }, (_, index) => ({ name: `${name}-${index + 1}`, share, inputs }));
}
