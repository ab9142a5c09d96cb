import type { CheckName } from '../../core/check-names.ts';
import { nearPath } from '../../core/files.ts';
import { reachOf } from '../../core/reach.ts';
import type { Part, Status, SubjectResult } from '../../core/result.ts';
import { ORACLE_NAMES } from '../../core/result.ts';
import type { Searched } from '../../engine/loop.ts';
import type { Probed } from '../../engine/suite.ts';
import type { SessionContext } from '../pool/session.ts';
import { isSilence, Session } from '../pool/session.ts';
import type { Death, Outcome } from '../pool/worker-process.ts';
import { Findings } from '../triage/findings.ts';
import type { CheckFailure } from '../triage/triage.ts';
import { fatalFailure } from '../triage/triage.ts';
import type { Args, Reached, Reply, SubjectInfo, UnitRef } from '../worker/protocol.ts';
import type { Assignment } from './assignment.ts';
import { sessionContextOf } from './assignment.ts';
import type { Work } from './schedule.ts';
import { subjectHeader } from './subject-result.ts';

/** What some cases have shown, besides their failures. */
export type Covered = Partial<Pick<Searched, 'oracles' | 'untested' | 'remarks'> & Reached> & { check: string };

/**
 * One subject's way through a command: a probe, a search, and the triage of what that saw. A subclass says how to
 * search: by the checks, or by a campaign of the fuzzer.
 */
export abstract class SubjectRun implements Work {
  readonly info: SubjectInfo;
  readonly findings: Findings;
  stage: Work['stage'] = 'waiting';
  protected readonly assignment: Assignment;
  protected readonly context: SessionContext;
  protected readonly notes: string[];
  protected probed: Probed | undefined;
  protected probeCases = 0;
  /** What went wrong in the probe. Nothing else is run on such a subject. */
  protected fromProbe: CheckFailure[] = [];
  #hangs = false;

  constructor(assignment: Assignment) {
    const { subject, base, recording, baseline, settings } = assignment;
    this.info = subject;
    this.assignment = assignment;
    this.context = sessionContextOf(assignment);
    this.findings = new Findings(subject, baseline, settings.baseline);
    this.notes = [...(base?.notes ?? []), ...recording.notes];
  }

  /** Cases really executed. */
  abstract readonly cases: number;
  abstract readonly ready: boolean;
  abstract readonly unclaimed: number;
  /** This shard's share of the work, if it has one. */
  abstract readonly part: Part | undefined;
  abstract step(session: Session): Promise<void>;
  /** Valid at any moment, for a run that is interrupted. */
  abstract result(): SubjectResult;

  session(): Session {
    return new Session(this.context);
  }

  /** Learns the subject's style and dialect. Gives the units of `checks`, or nothing if no search can be made. */
  protected async probe(
    session: Session,
    checks: readonly CheckName[],
    blamed: string,
  ): Promise<UnitRef[] | undefined> {
    const { absent, note } = this.info;
    if (absent !== undefined) {
      this.notes.push(`Not run: ${absent}`);
      return undefined;
    }
    if (note) this.notes.push(note);
    this.stage = 'probing';
    const outcome = await this.survive(session, 'probe', { checks });
    this.probeCases = outcome.cases;
    if (outcome.death) {
      this.fromProbe = await this.failuresAt(session, outcome, blamed);
      this.notes.push('It did not survive probing, so no check was run.');
      return undefined;
    }
    const { profile, shared, units, unusable, notes = [] } = outcome.reply;
    this.probed = outcome.reply;
    this.notes.push(...notes);
    this.context.opening.profile = profile;
    if (shared) {
      this.fromProbe = [{ ...shared, check: blamed }];
      this.notes.push('Its instances share state. Each case would spoil the next, so no check was run.');
    }
    return shared || unusable ? undefined : units;
  }

  /** Asks at full speed. If the worker dies, asks again a case at a time, to learn which did it. */
  protected async survive<C extends 'probe' | 'search'>(
    session: Session,
    call: C,
    args: Args<C>,
  ): Promise<Outcome<Reply<C>>> {
    const known = this.assignment.baseline?.known ?? [];
    const expected = call === 'search' && known.some(({ kind }) => kind === 'hang' || kind === 'memory');
    const first = this.#hangs || expected ? undefined : await session.ask(call, args);
    if (first && !first.death) return first;
    this.#hangs ||= isSilence(first?.death?.fault);
    const second = await session.ask(call, args, { oneByOne: true, shortTimeout: this.#hangs });
    // A crash that does not recur still happened. A time or memory limit may have been the machine's doing.
    return !second.death && first?.death?.fault.kind === 'crash' ? first : second;
  }

  /** What a worker saw before it died, and the death itself. */
  protected async failuresAt(
    session: Session,
    { death, cases }: { death: Death; cases: number },
    check: string,
  ): Promise<CheckFailure[]> {
    return [
      ...death.failures.map((failure) => ({ ...failure, check })),
      await fatalFailure(session, death, cases, check),
    ];
  }

  /** The result, given how its checks went and what their cases covered. */
  protected resultOf(status: Status, checks: SubjectResult['checks'], covered: readonly Covered[]): SubjectResult {
    const oracles = new Set(covered.flatMap((each) => each.oracles ?? []));
    const untested = covered.flatMap(({ check, untested = [] }) => untested.map((reason) => `${check}: ${reason}.`));
    const remarks = new Map(covered.toReversed().flatMap((each) => Object.entries(each.remarks ?? {})));
    // The fuzzer gives an encoder the frames of its decoder, where those are bytes.
    const encoded = oracles.has('round-trip') && !this.probed?.profile.structured;
    return {
      ...subjectHeader(this.info, this.probed?.profile),
      status: this.findings.drift.length ? 'failed' : status,
      cases: this.cases,
      seconds: Number(this.context.meter.seconds.toFixed(4)),
      checks,
      oracles: ORACLE_NAMES.filter((name) => oracles.has(name)),
      reach: reachOf(
        covered.flatMap(({ files = [] }) => files),
        nearPath(this.info.file),
      ),
      hollow: this.probed?.unusable,
      notes: [
        ...this.notes,
        ...(this.probed?.idleEncoder && !encoded ? [ENCODER_UNTESTED] : []),
        ...new Set(untested),
        ...remarks.values(),
      ],
    };
  }
}

export const ENCODER_UNTESTED =
  'Its encoder was not run. To have it tested, add "messages": a list, or a fast-check arbitrary.';
