import { hasSecondInstance } from '../../core/case.ts';
import { AGAINST } from '../../core/check-names.ts';
import { sum } from '../../core/group.ts';
import type { FileReach } from '../../core/reach.ts';
import { mergeReach } from '../../core/reach.ts';
import type { CheckResult, Part, Status, SubjectResult } from '../../core/result.ts';
import { worstOf } from '../../core/status.ts';
import type { Curve } from '../../core/transcript.ts';
import type { BaselineEntry, SubjectBaseline } from '../../store/baseline-file.ts';
import { markInherited } from '../against/inherited.ts';
import { unreachedNote } from '../against/unreached.ts';
import { digestsOf, excuseUnchanged, newlyCrashing } from '../baseline/coverage.ts';
import { changedTraits } from '../baseline/known.ts';
import { settleGrowth } from '../baseline/known-growth.ts';
import type { Session } from '../pool/session.ts';
import type { Regressions } from '../replay/regressions.ts';
import { FUZZ, isSelected } from '../replay/regressions.ts';
import type { Cause } from '../triage/cause.ts';
import { isPlainlyLinear, restore } from '../triage/confirm.ts';
import { triage } from '../triage/triage.ts';
import type { Assignment } from './assignment.ts';
import { isSkipped } from './assignment.ts';
import type { Exchange } from './interop.ts';
import { Interop } from './interop.ts';
import { scoreOf } from './subject-result.ts';
import { SubjectRun } from './subject-run.ts';
import { UnitQueue } from './unit-queue.ts';

/**
 * Runs the checks on one subject. Their units may run in any number of sessions at once. They are read back in their
 * own order, so the outcome is the same however many there were.
 */
export class CheckRun extends SubjectRun {
  readonly interop: Interop;
  readonly #regressions: Regressions;
  readonly #mine: ((unit: number) => boolean) | undefined;
  #queue: UnitQueue;
  #running = 0;
  /** What the probe took, and what the cores have. */
  #probeMs = 0;
  #coresMs = 0;

  /** `mine` tells the units of this shard. */
  constructor(assignment: Assignment, exchange: Exchange, regressions: Regressions, mine?: (unit: number) => boolean) {
    super(assignment);
    this.#mine = mine;
    this.#regressions = regressions;
    this.interop = new Interop(this.info, exchange);
    this.#queue = this.#plan([]);
  }

  get unclaimed(): number {
    return this.stage === 'searching' ? this.#queue.unclaimed : 0;
  }

  /** Whether it is parked, and the encoders that it was waiting for have been heard from. */
  get ready(): boolean {
    return this.stage === 'parked' && this.interop.ready;
  }

  get part(): Part | undefined {
    const { whole, units } = this.#queue;
    const ran = this.#queue.counted().length;
    return this.#isOwner || ran
      ? { subject: this.info.name, units: ran, of: units.length, whole, files: this.#mine && this.#files }
      : undefined;
  }

  get cases(): number {
    const others = this.#isOwner ? this.probeCases + this.#regressions.ran.length : 0;
    return others + sum(this.#queue.counted(), ({ cases }) => cases);
  }

  /** Whether the work that is not in units is done here: the baseline, regressions and interoperation. */
  get #isOwner(): boolean {
    return this.#queue.whole || (this.#mine?.(0) ?? true);
  }

  get #files(): FileReach[] {
    return mergeReach(this.#queue.counted().flatMap(({ files = [] }) => files));
  }

  get #curves(): Curve[] | undefined {
    const measured = this.#queue.counted().filter(({ curves }) => curves);
    return measured.length ? measured.flatMap(({ curves = [] }) => curves) : undefined;
  }

  /** A subject that is sure to fail, or has no units, is not divided: its owner does all. */
  #plan(units: UnitQueue['units']): UnitQueue {
    const mine = this.#mine;
    if (!mine || (units.length && !this.assignment.baseline?.known.length)) return new UnitQueue(units, mine);
    return new UnitQueue(units, mine(0) || this.fromProbe.length ? undefined : () => false);
  }

  /** Does the next piece of work, and the triage if that was the last. */
  async step(session: Session): Promise<void> {
    this.#running++;
    if (this.stage === 'parked') return this.#interoperate(session);
    if (this.stage === 'waiting') await this.#begin(session);
    else await this.#search(session);
    if (--this.#running === 0 && this.stage === 'searching' && this.unclaimed === 0) await this.#conclude(session);
  }

  async #begin(session: Session): Promise<void> {
    const { checks } = this.assignment.settings;
    if (isSkipped(this.assignment)) {
      this.notes.push('Not run, as --changed asks.');
      this.stage = 'done';
      return;
    }
    const units = await this.probe(session, checks, checks.includes('segmentation') ? 'segmentation' : checks[0]);
    this.#queue = this.#plan(units ?? []);
    this.#probeMs = this.context.meter.spentMs;
    await this.interop.offer(units?.length ? session : undefined);
    this.stage = this.info.absent === undefined ? 'searching' : 'done';
  }

  async #search(session: Session): Promise<void> {
    const { batch, last } = this.#queue.claim();
    const { units } = this.#queue;
    if (batch.some((index) => units[index].guided || units[index].fresh) && !session.hasOnlyProbed) {
      session.close();
      await session.ask('probe', { checks: this.assignment.settings.checks });
    }
    for (const index of batch)
      if (this.#queue.counts(index)) await this.#runUnit(session, index, last && index === batch.at(-1));
  }

  async #runUnit(session: Session, index: number, last: boolean): Promise<void> {
    const unit = this.#queue.units[index];
    const { seed, timeLimitMs } = this.assignment.settings;
    const { meter } = this.context;
    // The cores may take all of the limit. What they leave is shared, so that no unit is left out whole.
    const left = timeLimitMs - (unit.core ? this.#coresMs : meter.spentMs - this.#probeMs);
    const ms = unit.core ? left : left * (1 / 2 + 1 / 2 / (1 + this.#queue.unclaimed));
    const before = session.spentMs;
    const outcome = await this.survive(session, 'search', { unit, seed, last, ms });
    if (unit.core) this.#coresMs += session.spentMs - before;
    if (outcome.death) {
      const failures = await this.failuresAt(session, outcome, unit.check);
      const penalty = outcome.death.fault.kind === 'crash' ? 1 : 2;
      this.#queue.record(index, { cases: outcome.cases, skipped: 0, unsupported: 0, failures, penalty });
      return;
    }
    const { ran, partial, unsupported = 0 } = outcome.reply;
    const cases = partial ? 0 : ran;
    const failures = outcome.reply.failures.map((failure) => ({ ...failure, check: unit.check }));
    this.#queue.record(index, { ...outcome.reply, cases, unsupported, failures, penalty: 0 });
  }

  async #conclude(session: Session): Promise<void> {
    this.stage = this.#isOwner && !this.probed?.unusable ? 'triage' : 'done';
    if (this.stage === 'done') return;
    const { baseline, settings } = this.assignment;
    const counted = this.#queue.counted();
    const failures = [...this.fromProbe, ...counted.flatMap((result) => result.failures)];
    if (this.#queue.givenUp && counted.length < this.#queue.units.length)
      this.notes.push('It kept killing its process, so some cases were not run.');
    if (failures.some(({ test }) => hasSecondInstance(test))) session.close();
    if (baseline) this.findings.drift.push(...changedTraits(baseline, this.probed?.profile.shown ?? {}));
    const all = await triage(session, failures, await this.findings.recall(session));
    // A subject that failed its probe would spoil these cases as it would any other.
    if (!this.fromProbe.length) await this.#regressions.replay(session, all);
    if (baseline) await this.#holdToBaseline(session, baseline, all);
    const isExcusable = ({ checks, evidence }: Cause): boolean =>
      !!baseline?.known.length || checks.join() === AGAINST || evidence.fault.kind === 'superlinear';
    await markInherited(all.filter(isExcusable), this.context, this.assignment.base?.unchanged);
    const causes = all
      .map((cause) => ({ ...cause, checks: cause.checks.filter((check) => isSelected(check, settings)) }))
      .filter(({ checks }) => checks.length > 0);
    if (failures.length && !causes.length)
      this.notes.push('A wait or a limit ran out on some case, but not when it ran alone. That is no finding.');
    await this.findings.add(session, causes);
    this.stage = 'parked';
    if (this.ready) await this.#interoperate(session);
  }

  async #holdToBaseline(session: Session, baseline: SubjectBaseline, causes: Cause[]): Promise<void> {
    const { settings } = this.assignment;
    const isLinear = async (entry: BaselineEntry): Promise<boolean> => {
      const test = await restore(session, entry, settings.baseline);
      return test !== undefined && isPlainlyLinear(session, test);
    };
    this.findings.drift.push(...(await settleGrowth(baseline, causes, this.#curves ?? [], isLinear)));
    excuseUnchanged(causes, baseline, digestsOf(this.#files));
    const crashes = newlyCrashing(this.probed?.crashes ?? [], baseline).map((each) => ({
      ...each,
      check: settings.checks[0],
    }));
    const fresh = causes.filter(({ known }) => known === undefined);
    if (crashes.length) causes.push(...(await triage(session, crashes, fresh)).slice(fresh.length));
  }

  async #interoperate(session: Session): Promise<void> {
    this.stage = 'triage';
    const sound = this.#queue.units.length > 0 && !this.#queue.givenUp;
    const failures = await this.interop.read(sound ? session : undefined);
    // What the checks have already accounted for stands in for the baseline here.
    const accounted = this.findings.causes.map((cause) => ({ ...cause, known: '' }));
    if (failures.length)
      await this.findings.add(session, (await triage(session, failures, accounted)).slice(accounted.length));
    this.stage = 'done';
  }

  #checkResult(check: string): CheckResult {
    const results = this.#queue.counted().filter((result) => result.check === check);
    const total = (field: 'cases' | 'skipped' | 'unsupported'): number => sum(results, (result) => result[field]);
    const cases = total('cases') + this.#regressions.ran.filter((each) => each === check).length;
    const faults = this.findings.causes.filter(({ checks }) => checks.includes(check));
    const planned = this.#queue.units.filter((unit) => unit.check === check).length;
    const finished =
      this.stage === 'done' &&
      this.info.absent === undefined &&
      !isSkipped(this.assignment) &&
      !this.probed?.unusable &&
      !this.fromProbe.length &&
      (results.length === planned || (!this.#queue.whole && cases > 0));
    const skipped = total('skipped');
    // A death that is a finding has said its piece. One that is none has only kept cases from running.
    const died = this.findings.causes.some(({ evidence }) => evidence.fatal);
    const incomplete = results.some(({ core, skipped, penalty }) => core && (skipped > 0 || (penalty > 0 && !died)));
    const unfinished = !finished || incomplete || (died && results.some(({ penalty }) => penalty));
    let status: Status = unfinished || (skipped && !cases) ? 'not-run' : cases ? 'passed' : 'unsupported';
    if (faults.length) status = faults.some(({ known }) => known === undefined) ? 'failed' : 'known';
    return {
      status,
      cases,
      planned: skipped ? cases + skipped : undefined,
      unsupported: total('unsupported'),
      incomplete: incomplete || undefined,
    };
  }

  result(): SubjectResult {
    const { base, settings } = this.assignment;
    const checks = Object.fromEntries(settings.checks.map((check) => [check, this.#checkResult(check)]));
    const statuses = Object.values(checks).map(({ status }) => status);
    for (const { checks, known } of this.findings.causes)
      if (checks.includes(FUZZ)) statuses.push(known === undefined ? 'failed' : 'known');
    const counted = this.#queue.counted();
    // What a shard has not run is another shard's.
    const status = worstOf(this.#queue.whole ? statuses : statuses.filter((each) => each !== 'not-run'));
    const result = this.resultOf(status, checks, counted);
    return {
      ...result,
      unchanged: base?.unchanged || undefined,
      growth: this.#curves,
      code: this.findings.all.length ? digestsOf(this.#files) : undefined,
      crashingSamples: this.findings.all.length ? this.probed?.crashes?.map(({ digest }) => digest) : undefined,
      ...scoreOf(counted.map(({ vectors }) => vectors)),
      notes: [
        ...result.notes,
        ...(base && this.#queue.whole ? unreachedNote(base, this.#files) : []),
        ...this.#regressions.notes,
      ],
    };
  }
}
