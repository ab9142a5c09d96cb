import type { Case } from '../../core/case.ts';
import { inputOf } from '../../core/case.ts';
import type { Failure } from '../../core/failure.ts';
import type { Drift, Finding } from '../../core/result.ts';
import { mayExplain, type Signature } from '../../core/signature.ts';
import type { SubjectBaseline } from '../../store/baseline-file.ts';
import { replayKnown } from '../baseline/known.ts';
import { isSilence, type Session } from '../pool/session.ts';
import type { Death } from '../pool/worker-process.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import { describe } from './confirm.ts';
import { findingOf } from './finding.ts';
import { type Cause, type CheckFailure, triage } from './triage.ts';

const MOST_LOOKS = 2000;
const AT_A_TIME = 8;

/** The findings of a campaign so far: one for each fault, however often the fuzzer meets it. */
export class FindingStore {
  readonly session: Session;
  readonly findings: Finding[] = [];
  /** The shrunk inputs of the faults that kill the process. */
  readonly fatal: Buffer[] = [];
  drift: Drift[] = [];
  /** Told of each finding at once, so that it is on disk whatever happens next. */
  onFinding: ((finding: Finding) => void) | undefined;
  readonly #subject: SubjectInfo;
  #causes: Cause[] = [];
  /** Failures that have all of one of these have been looked into. */
  readonly #looks: Signature[] = [];
  #rounds = 0;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(session: Session, subject: SubjectInfo) {
    this.session = session;
    this.#subject = subject;
  }

  get unexpected(): boolean {
    return this.findings.some(({ known }) => known === undefined);
  }

  async recall(baseline: SubjectBaseline, file: string): Promise<void> {
    const { known, drift } = await replayKnown(this.session, baseline, this.#subject.format, file);
    this.drift = drift;
    await this.#enter(known);
  }

  /** Looks into the failures that seem new and, ever more seldom, into some that do not. */
  consider(failures: readonly Failure[]): Promise<void> {
    if (!failures.length) return Promise.resolve();
    const thorough = Number.isInteger(Math.log2(++this.#rounds));
    return this.#inTurn(() => {
      const novel = failures.filter((failure) => !this.#explained(failure));
      const chosen = [
        ...novel.slice(0, AT_A_TIME),
        ...(thorough ? failures.filter((failure) => !novel.includes(failure)).slice(0, AT_A_TIME) : []),
      ];
      return this.#triage(chosen.map((failure) => ({ ...failure, check: 'fuzz' })));
    });
  }

  /** Runs cases of which one may have killed a worker, and returns that one. */
  suspects(tests: Case[], death: Death): Promise<Case | undefined> {
    return this.#inTurn(async () => {
      const again = await this.session.ask(
        'attempt',
        { tests },
        { oneByOne: true, shortTimeout: isSilence(death.fault) },
      );
      if (again.death?.test) await this.death(again.death);
      return again.death?.test;
    });
  }

  async death({ test: culprit, fault: cause }: Death): Promise<void> {
    const { test, fault, signature } = await describe(this.session, culprit, cause);
    const item: CheckFailure = { test, fault, signature, check: 'fuzz', fatalAfter: 0 };
    if (!this.#explained(item)) await this.#triage([item]);
    for (const { evidence } of this.#causes.filter(
      (each) => each.evidence.fault.kind === fault.kind && each.evidence.fault.site === fault.site,
    )) {
      const input = inputOf(evidence.test);
      if (input.length && !this.fatal.includes(input)) this.fatal.push(input);
    }
  }

  #explained({ signature }: Failure): boolean {
    return this.#looks.some((look) => mayExplain(look, signature));
  }

  async #triage(seen: readonly CheckFailure[]): Promise<void> {
    if (!seen.length) return;
    const all = await triage(this.session, seen, this.#causes);
    if (this.#looks.length < MOST_LOOKS)
      this.#looks.push(
        ...seen.map(({ signature }) => signature),
        ...all
          .flatMap(({ looks = [] }) => looks.map(({ signature }) => signature))
          .filter((look) => !this.#looks.includes(look)),
      );
    await this.#enter(all.slice(this.#causes.length));
  }

  async #enter(causes: readonly Cause[]): Promise<void> {
    for (const cause of causes) {
      this.#causes = [...this.#causes, cause];
      this.#looks.push(cause.evidence.signature);
      const finding = await findingOf(this.session, this.#subject.name, cause, this.findings);
      this.findings.push(finding);
      this.onFinding?.(finding);
    }
  }

  /** The lanes of a campaign share one session here. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => undefined);
    return done;
  }
}
