import type { Case } from '../../core/case.ts';
import { inputOf } from '../../core/case.ts';
import type { Failure } from '../../core/failure.ts';
import type { Signature } from '../../core/signature.ts';
import { mayExplain } from '../../core/signature.ts';
import type { Session } from '../pool/session.ts';
import { isSilence } from '../pool/session.ts';
import type { Death } from '../pool/worker-process.ts';
import { FUZZ } from '../replay/regressions.ts';
import type { Findings } from './findings.ts';
import type { CheckFailure } from './triage.ts';
import { fatalFailure, triage } from './triage.ts';

const MOST_SEEN = 2000;
const AT_A_TIME = 8;

/** Chooses which of a campaign's many failures are worth looking into, and adds their causes to the findings. */
export class FuzzTriage {
  readonly session: Session;
  /** The shrunk inputs of the faults that kill the process. */
  readonly fatal: Buffer[] = [];
  readonly #findings: Findings;
  /** Failures that have all of one of these have been looked into. */
  readonly #seen = new Set<Signature>();
  #rounds = 0;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(session: Session, findings: Findings) {
    this.session = session;
    this.#findings = findings;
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
      return this.#triage(chosen.map((failure) => ({ ...failure, check: FUZZ })));
    });
  }

  /** Runs cases of which one may have killed a worker, and returns that one. */
  suspects(tests: Case[], death: Death): Promise<Case | undefined> {
    return this.#inTurn(async () => {
      const options = { oneByOne: true, shortTimeout: isSilence(death.fault) };
      const { death: again } = await this.session.use('cases', 'attempt', tests, options);
      if (again?.test) await this.#fatal(await fatalFailure(this.session, again, 0, FUZZ));
      return again?.test;
    });
  }

  async #fatal(failure: CheckFailure): Promise<void> {
    if (!this.#explained(failure)) await this.#triage([failure]);
    for (const { evidence } of this.#findings.causes) {
      const input = inputOf(evidence.test);
      const alike = evidence.fault.kind === failure.fault.kind && evidence.fault.site === failure.fault.site;
      if (alike && input.length && !this.fatal.includes(input)) this.fatal.push(input);
    }
  }

  #explained({ signature }: Failure): boolean {
    const known = this.#findings.causes.map(({ evidence }) => evidence.signature);
    return [...known, ...this.#seen].some((each) => mayExplain(each, signature));
  }

  async #triage(failures: readonly CheckFailure[]): Promise<void> {
    if (!failures.length) return;
    const { causes } = this.#findings;
    const before = causes.length;
    const all = await triage(this.session, failures, causes);
    for (const { signature } of [...failures, ...all.flatMap(({ symptoms = [] }) => symptoms)])
      if (this.#seen.size < MOST_SEEN) this.#seen.add(signature);
    await this.#findings.add(this.session, all.slice(before));
  }

  /** The lanes of a campaign share one session here. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => undefined);
    return done;
  }
}
