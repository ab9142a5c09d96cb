import { hasSecondInstance } from '../../core/case.ts';
import { AGAINST } from '../../core/check-names.ts';
import type { FileReach } from '../../core/reach.ts';
import { mergeReach } from '../../core/reach.ts';
import type { CheckResult, Curve, Drift, Finding, Part, Status, SubjectResult } from '../../core/result.ts';
import { worstOf } from '../../core/status.ts';
import type { Vector } from '../../core/vector.ts';
import type { SubjectBaseline } from '../../store/baseline-file.ts';
import type { Base } from '../against/bases.ts';
import { markInherited } from '../against/inherited.ts';
import { unreachedNote } from '../against/unreached.ts';
import { assessmentOf } from '../baseline/assessment.ts';
import { changedTraits, replayKnown } from '../baseline/known.ts';
import { settleGrowth } from '../baseline/known-growth.ts';
import { isSilence, Meter, Session, type SessionContext } from '../pool/session.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { Death, Outcome } from '../pool/worker-process.ts';
import type { Recording } from '../recording/find.ts';
import { FUZZ, isSelected, Regressions } from '../replay/regressions.ts';
import type { Settings } from '../settings/settings.ts';
import { describe } from '../triage/confirm.ts';
import { findingOf } from '../triage/finding.ts';
import { type Cause, type CheckFailure, triage } from '../triage/triage.ts';
import type { Args, SubjectInfo } from '../worker/protocol.ts';
import { type Exchange, Interop } from './interop.ts';
import { basisOf, scoreOf, subjectHeader } from './subject-result.ts';
import { UnitQueue } from './unit-queue.ts';

/** What a worker saw before it died, and the death itself. */
async function failuresAt(session: Session, death: Death, cases: number, check: string): Promise<CheckFailure[]> {
  const { test, fault, signature } = await describe(session, death.test, death.fault);
  return [
    ...death.failures.map((failure) => ({ ...failure, check })),
    { test, fault, signature, check, fatalAfter: cases },
  ];
}

/**
 * One subject's way through a run: a probe, its units, and the triage of what they saw. Units may run in any number of
 * sessions at once. They are read back in their own order, so the outcome is the same however many there were.
 */
export class SubjectRun {
  readonly info: SubjectInfo;
  findings: Finding[] = [];
  drift: Drift[] = [];
  readonly interop: Interop;
  stage: 'waiting' | 'probing' | 'searching' | 'triage' | 'parked' | 'done' = 'waiting';
  readonly #settings: Settings;
  readonly #base: Base | undefined;
  readonly #baseline: SubjectBaseline | undefined;
  readonly #context: SessionContext;
  readonly #regressions: Regressions;
  readonly #notes: string[] = [];
  readonly #mine: ((unit: number) => boolean) | undefined;
  #queue: UnitQueue;
  #fromProbe: CheckFailure[] = [];
  #causes: Cause[] = [];
  #probeCases = 0;
  #running = 0;
  #hangs = false;
  #hollow: string | undefined;

  constructor(
    info: SubjectInfo,
    vectors: Vector[],
    baseline: SubjectBaseline | undefined,
    settings: Settings,
    pool: WorkerPool,
    exchange: Exchange,
    regressions: Regressions = new Regressions(info),
    mine?: (unit: number) => boolean,
    { base, recording }: { base?: Base; recording?: Recording } = {},
  ) {
    this.#base = base;
    this.#notes.push(...(base?.notes ?? []), ...(recording?.notes ?? []));
    this.#mine = mine;
    this.#regressions = regressions;
    this.interop = new Interop(info, exchange);
    this.info = info;
    this.#settings = settings;
    this.#baseline = baseline;
    this.#queue = this.#plan([]);
    this.#context = {
      pool,
      limits: settings.limits,
      meter: new Meter(),
      timeLimitMs: settings.timeLimitMs,
      opening: {
        subject: info,
        vectors,
        effort: settings.effort,
        base: base?.subject,
        changed: base?.changed,
        recorded: recording?.vectors,
      },
    };
  }

  session(): Session {
    return new Session(this.#context);
  }

  /** The units that no session has begun. */
  get unclaimed(): number {
    return this.stage === 'searching' ? this.#queue.unclaimed : 0;
  }

  /** Whether the work that is not in units is done here: the baseline, regressions and interoperation. */
  get #isOwner(): boolean {
    return this.#queue.whole || (this.#mine?.(0) ?? true);
  }

  /** This shard's share of the work, if it has one. */
  get part(): Part | undefined {
    const { whole, units } = this.#queue;
    const ran = this.#queue.counted().length;
    return this.#isOwner || ran
      ? { subject: this.info.name, units: ran, of: units.length, whole, files: this.#mine && this.#files }
      : undefined;
  }

  /** A subject that is sure to fail, or has no units, is not divided: its owner does all. */
  #plan(units: UnitQueue['units']): UnitQueue {
    const mine = this.#mine;
    if (!mine || (units.length && !this.#baseline?.known.length)) return new UnitQueue(units, mine);
    return new UnitQueue(units, mine(0) || this.#fromProbe.length ? undefined : () => false);
  }

  get #files(): FileReach[] {
    return mergeReach(this.#queue.counted().flatMap(({ files = [] }) => files));
  }

  get #curves(): Curve[] | undefined {
    return this.#queue.counted().find(({ curves }) => curves)?.curves;
  }

  get cases(): number {
    const others = this.#isOwner ? this.#probeCases + this.#regressions.ran.length : 0;
    return this.#queue.counted().reduce((sum, { cases }) => sum + cases, others);
  }

  /** Does the next piece of work, and the triage if that was the last. */
  async step(session: Session): Promise<void> {
    this.#running++;
    if (this.stage === 'parked') return this.#interoperate(session);
    if (this.stage === 'waiting') await this.#probe(session);
    else await this.#search(session);
    if (--this.#running === 0 && this.stage === 'searching' && this.unclaimed === 0) await this.#conclude(session);
  }

  async #probe(session: Session): Promise<void> {
    if (this.info.absent !== undefined) {
      this.#notes.push(`Not run: ${this.info.absent}`);
      this.stage = 'done';
      return;
    }
    if (this.info.note) this.#notes.push(this.info.note);
    this.stage = 'probing';
    const { checks } = this.#settings;
    const check = checks.includes('segmentation') ? 'segmentation' : checks[0];
    const outcome = await this.#survive(session, 'probe', { checks });
    this.#probeCases = outcome.cases;
    let planned: UnitQueue['units'] = [];
    if (outcome.death) {
      this.#fromProbe = await failuresAt(session, outcome.death, outcome.cases, check);
      this.#notes.push('It did not survive probing, so no check was run.');
    } else {
      const { profile, shared, units, hollow, notes = [] } = outcome.reply;
      this.#notes.push(...notes);
      this.#hollow = hollow;
      this.#context.opening.profile = profile;
      if (shared) {
        this.#fromProbe = [{ ...shared, check }];
        this.#notes.push('Its instances share state. Each case would spoil the next, so no check was run.');
      } else planned = units;
    }
    this.#queue = this.#plan(planned);
    await this.interop.offer(planned.length ? session : undefined);
    this.stage = 'searching';
  }

  async #search(session: Session): Promise<void> {
    const { index, last: linger } = this.#queue.claim();
    const unit = this.#queue.units[index];
    const { seed, timeLimitMs } = this.#settings;
    if (unit.fresh) session.close();
    // Half of the limit is set aside in equal shares, so that a unit which comes late still runs its first cases.
    const share = timeLimitMs / 2 / this.#queue.units.length;
    const ms = timeLimitMs - 1000 * this.#context.meter.seconds - share * this.#queue.unclaimed;
    const outcome = await this.#survive(session, 'search', { unit, seed, linger, ms: Math.max(ms, share / 2) });
    if (outcome.death) {
      const { cases, death } = outcome;
      const failures = await failuresAt(session, death, cases, unit.check);
      this.#queue.record(index, {
        cases,
        skipped: 0,
        unsupported: 0,
        failures,
        penalty: death.fault.kind === 'crash' ? 1 : 2,
      });
      return;
    }
    const { ran: cases, unsupported = 0 } = outcome.reply;
    const failures = outcome.reply.failures.map((failure) => ({ ...failure, check: unit.check }));
    this.#queue.record(index, { ...outcome.reply, cases, unsupported, failures, penalty: 0 });
  }

  /** Asks at full speed. If the worker dies, asks again carefully, to learn which case did it. */
  async #survive<C extends 'probe' | 'search'>(session: Session, call: C, args: Args<C>): Promise<Outcome<C>> {
    const expected =
      call === 'search' && this.#baseline?.known.some(({ kind }) => kind === 'hang' || kind === 'memory');
    const first = this.#hangs || expected ? undefined : await session.ask(call, args);
    if (first && !first.death) return first;
    this.#hangs ||= isSilence(first?.death?.fault);
    const second = await session.ask(call, args, { oneByOne: true, shortTimeout: this.#hangs });
    // A crash that does not recur still happened. A time or memory limit may have been the machine's doing.
    return !second.death && first?.death?.fault.kind === 'crash' ? first : second;
  }

  async #conclude(session: Session): Promise<void> {
    this.stage = this.#isOwner && !this.#hollow ? 'triage' : 'done';
    if (this.stage === 'done') return;
    const counted = this.#queue.counted();
    const failures = [...this.#fromProbe, ...counted.flatMap((result) => result.failures)];
    if (this.#queue.givenUp && counted.length < this.#queue.units.length)
      this.#notes.push('It kept killing its process, so some cases were not run.');
    if (failures.some(({ test }) => hasSecondInstance(test))) session.close();
    const { known = [], drift = [] } = this.#baseline
      ? await replayKnown(session, this.#baseline, this.info.format, this.#settings.baseline)
      : {};
    const all = await triage(session, failures, known);
    // A subject that failed its probe would spoil these cases as it would any other.
    if (!this.#fromProbe.length) await this.#regressions.replay(session, all);
    if (this.#baseline) drift.push(...settleGrowth(this.#baseline, all, this.#curves));
    const excusable = this.#baseline?.known.length ? all : all.filter(({ checks }) => checks.join() === AGAINST);
    await markInherited(excusable, this.#context);
    const causes = all
      .map((cause) => ({
        ...cause,
        checks: cause.checks.filter((check) => isSelected(check, this.#settings)),
      }))
      .filter(({ checks }) => checks.length > 0);
    if (failures.length && !causes.length)
      this.#notes.push('A wait or a limit ran out on some case, but not when it ran alone. That is no finding.');
    const findings: Finding[] = [];
    for (const cause of causes) {
      const finding = await findingOf(session, this.info.name, cause, findings);
      findings.push({ ...finding, assessment: assessmentOf(cause, this.#baseline, this.#settings.baseline) });
    }
    this.#causes = causes;
    this.findings = findings;
    this.drift = [
      ...(this.#baseline ? changedTraits(this.#baseline, this.#context.opening.profile?.shown ?? {}) : []),
      ...drift,
    ];
    this.stage = 'parked';
    if (this.ready) await this.#interoperate(session);
  }

  /** Whether it is parked, and the encoders that it was waiting for have been heard from. */
  get ready(): boolean {
    return this.stage === 'parked' && this.interop.ready;
  }

  async #interoperate(session: Session): Promise<void> {
    this.stage = 'triage';
    const sound = this.#queue.units.length > 0 && !this.#queue.givenUp;
    const failures = await this.interop.read(sound ? session : undefined);
    // What the checks have already accounted for stands in for the baseline here.
    const accounted = this.#causes.map((cause) => ({ ...cause, known: '' }));
    for (const cause of failures.length ? (await triage(session, failures, accounted)).slice(accounted.length) : []) {
      this.#causes.push(cause);
      this.findings.push(await findingOf(session, this.info.name, cause, this.findings));
    }
    this.stage = 'done';
  }

  #checkResult(check: string): CheckResult {
    const results = this.#queue.counted().filter((result) => result.check === check);
    const total = (field: 'cases' | 'skipped' | 'unsupported'): number =>
      results.reduce((sum, result) => sum + result[field], 0);
    const cases = total('cases') + this.#regressions.ran.filter((each) => each === check).length;
    const faults = this.#causes.filter(({ checks }) => checks.includes(check));
    const planned = this.#queue.units.filter((unit) => unit.check === check).length;
    const finished =
      this.stage === 'done' &&
      this.info.absent === undefined &&
      !this.#hollow &&
      !this.#fromProbe.length &&
      (results.length === planned || (!this.#queue.whole && cases > 0)) &&
      !results.some(({ penalty }) => penalty);
    const skipped = total('skipped');
    let status: Status = !finished || (skipped && !cases) ? 'not-run' : cases ? 'passed' : 'unsupported';
    if (faults.length) status = faults.some(({ known }) => known === undefined) ? 'failed' : 'known';
    return { status, cases, planned: skipped ? cases + skipped : undefined, unsupported: total('unsupported') };
  }

  /** Valid at any moment, for a run that is interrupted. */
  result(): SubjectResult {
    const { profile } = this.#context.opening;
    const checks = Object.fromEntries(this.#settings.checks.map((check) => [check, this.#checkResult(check)]));
    const statuses = Object.values(checks).map(({ status }) => status);
    for (const { checks, known } of this.#causes)
      if (checks.includes(FUZZ)) statuses.push(known === undefined ? 'failed' : 'known');
    const counted = this.#queue.counted();
    const blindSpots = counted.flatMap(({ check, blind = [] }) => blind.map((reason) => `${check}: ${reason}.`));
    // What a shard has not run is another shard's.
    const worst = worstOf(this.#queue.whole ? statuses : statuses.filter((status) => status !== 'not-run'));
    return {
      ...subjectHeader(this.info, profile),
      status: this.drift.length ? 'failed' : worst,
      cases: this.cases,
      seconds: Number(this.#context.meter.seconds.toFixed(4)),
      checks,
      growth: this.#curves,
      ...basisOf(
        this.info,
        counted.flatMap(({ oracles = [] }) => oracles),
        this.#files,
      ),
      ...scoreOf(counted.map(({ vectors }) => vectors)),
      hollow: this.#hollow,
      notes: [
        ...this.#notes,
        ...new Set(blindSpots),
        ...(this.#base && this.#queue.whole ? unreachedNote(this.#base, this.#files) : []),
        ...this.#regressions.notes,
      ],
    };
  }
}
