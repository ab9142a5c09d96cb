import type { Drift, Finding } from '../../core/result.ts';
import type { SubjectBaseline } from '../../store/baseline-file.ts';
import { assessmentOf } from '../baseline/assessment.ts';
import { replayKnown } from '../baseline/known.ts';
import type { Session } from '../pool/session.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import type { Cause } from './cause.ts';
import { findingOf } from './finding.ts';
import { asHabit, habitWith, PLACES, PLACES_IF_ONE_SHOT } from './habit.ts';

/** The faults of one subject so far: one cause and one finding for each, however often it was met. */
export class Findings {
  readonly causes: Cause[] = [];
  readonly all: Finding[] = [];
  readonly drift: Drift[] = [];
  /** Told of each finding at once, so that it is on disk whatever happens next. */
  onFinding: ((finding: Finding) => void) | undefined;
  readonly #subject: SubjectInfo;
  readonly #baseline: SubjectBaseline | undefined;
  readonly #file: string;

  /** `baseline` is the subject's part of the baseline in `file`. */
  constructor(subject: SubjectInfo, baseline: SubjectBaseline | undefined, file: string) {
    this.#subject = subject;
    this.#baseline = baseline;
    this.#file = file;
  }

  get unexpected(): boolean {
    return this.causes.some(({ known }) => known === undefined);
  }

  /** The baseline's entries that still fail. The others are noted as stale. */
  async recall(session: Session): Promise<Cause[]> {
    if (!this.#baseline) return [];
    const { known, drift } = await replayKnown(session, this.#baseline, this.#subject.format, this.#file);
    this.drift.push(...drift);
    return known;
  }

  async add(session: Session, causes: readonly Cause[]): Promise<void> {
    for (const cause of causes) {
      if (this.#joinsHabit(cause, session.isOneShot ? PLACES_IF_ONE_SHOT : PLACES)) continue;
      const found = await findingOf(session, this.#subject.name, cause, this.all);
      const finding = {
        ...(cause.habit ? asHabit(found, cause) : found),
        assessment: assessmentOf(cause, this.#baseline, this.#file),
      };
      this.causes.push(cause);
      this.all.push(finding);
      this.onFinding?.(finding);
    }
  }

  #joinsHabit(cause: Cause, places: number): boolean {
    const [head, ...others] = habitWith(this.causes, cause, places);
    if (!head) return false;
    for (const other of others) {
      this.all.splice(this.causes.indexOf(other), 1);
      this.causes.splice(this.causes.indexOf(other), 1);
    }
    const joined = [...others, cause];
    head.habit = true;
    head.others = [...(head.others ?? []), ...joined.map(({ evidence }) => evidence)];
    head.checks = [...new Set([head, ...joined].flatMap(({ checks }) => checks))];
    const index = this.causes.indexOf(head);
    this.all[index] = asHabit(this.all[index], head);
    return true;
  }
}
