import type { SourceLine } from './explanation.ts';
import type { ShownEvent } from './shown-event.ts';
import type { StoredCase } from './stored-case.ts';

/**
 * In the order in which they are listed. `frames`: all accept the input. `rejected`: some reject it. `end`: it stops
 * inside a frame, which only some report. `hang`: one does not finish, or ends its process.
 */
export const DISAGREEMENT_KINDS = ['frames', 'rejected', 'end', 'hang'] as const;
export type DisagreementKind = (typeof DISAGREEMENT_KINDS)[number];

/** The subjects that make the same of an input. */
export interface SubjectGroup {
  subjects: string[];
  /** Those of the first subject. */
  events: ShownEvent[];
  /** For each subject that can be seen to turn this way, the line at which it most likely does. */
  at?: (SourceLine & { subject: string; source?: string })[];
  /** In hex, what the group's encoder wrote for the input's frames. The events are then what all read from that. */
  encoded?: string;
}

/** A shrunk case of which the subjects do not all make the same. It stands for one cause. */
export interface Disagreement extends StoredCase {
  id: string;
  kind: DisagreementKind;
  /** The largest first. */
  groups: SubjectGroup[];
  /** The baseline's reason, if it is listed there. */
  known?: string;
  /** The part of a specification that decides it, by the baseline. */
  clause?: string;
  replay?: string;
}

/** Subjects that were compared with each other. */
export interface Compared {
  title?: string;
  subjects: string[];
  /** How many cases each was given. */
  cases: number;
  notes?: string[];
}

export function subjectsOf({ groups }: Pick<Disagreement, 'groups'>): string[] {
  return groups.flatMap(({ subjects }) => subjects);
}

/** Equal for the same groups in any order. */
export function groupingOf(groups: readonly (readonly (string | number)[])[]): string {
  return JSON.stringify(groups.flatMap((group) => (group.length ? JSON.stringify(group.toSorted()) : [])).sort());
}
