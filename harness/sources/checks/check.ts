import type { Case, Delivery, Role } from '../../core/case.ts';
import type { Traits } from '../../core/format.ts';
import type { OptionSpace } from '../../core/options.ts';
import type { Random } from '../../core/random.ts';
import type { Vector } from '../../core/vector.ts';

/** What a check may know of the subject that it makes cases for. */
export interface Target {
  space: OptionSpace;
  traits: Traits;
  roles: readonly Role[];
  samples: readonly Buffer[];
  vectors: readonly Vector[];
  server?: { transport: 'tcp' | 'udp' };
  /** Multiplies the number of cases. */
  effort: number;
}

/** One input, and the ways to deliver it. The model runs once for all of them. */
export interface Group extends Omit<Case, keyof Delivery> {
  /** The first is the plainest. If the subject fails that, the others are not tried. */
  deliveries: Iterable<Delivery>;
  /** Run its first delivery even on a subject so slow that most cases are left out. */
  essential?: boolean;
}

/** A batch of cases that one worker runs without a message to anyone. The same seed gives the same batch. */
export interface Unit {
  name: string;
  /** The part of its inputs to run. Left out, it is the effort, or all of them above an effort of 1. */
  share?: number;
  /** `unsupported` stands for a vector that the subject's options or dialect rule out. */
  groups(random: Random): Iterable<Group | 'unsupported'>;
}

/** A source of cases. Running, judging and shrinking them is the same for every check. */
export interface Check {
  units(target: Target): Unit[];
}

/** `count` units of the same kind for each step of effort. Each has a name of its own, and so a seed of its own. */
export function series(name: string, count: number, target: Target, groups: Unit['groups']): Unit[] {
  const length = Math.ceil(count * target.effort);
  const share = (count * target.effort) / length;
  return Array.from({ length }, (_, index) => ({ name: `${name}-${index + 1}`, share, groups }));
}
