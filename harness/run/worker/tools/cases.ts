import type { Case } from '../../../core/case.ts';
import { within } from '../../../core/deadline.ts';
import { Problem } from '../../../core/problem.ts';
import type { StoredCase } from '../../../core/stored-case.ts';
import type { Curve, Fault } from '../../../core/transcript.ts';
import { carryOver } from '../../../engine/streams/carry-over.ts';
import { fullCurve } from '../../../oracles/growth.ts';
import { readCase } from '../../../store/case-file.ts';
import type { OpenSubject } from '../open-subject.ts';
import type { StoredEvidence } from '../protocol.ts';

export interface CasesTool {
  /** A stored case as the subject would take it. `flaw` is a mistake in it. With neither, its options are unsupported. */
  read(stored: StoredCase): { test?: Case; flaw?: string };
  /** The evidence for a case that kills the process, without running it. A death of no known case gets an empty one. */
  describe(args: { test: Case | undefined; fault: Fault }): StoredEvidence;
  /** Measures a growth case at all of its sizes. */
  curve(test: Case): Promise<Curve | undefined>;
  /** Cases like `test` that fail only after an earlier input, such as one of the `suspects`. */
  carryOver(args: { test: Case; suspects: Buffer[]; ms: number }): Promise<Case[]>;
  /** Runs cases only for what they do to the process. */
  attempt(tests: Case[]): Promise<void>;
  /** Runs the cases one step simpler than `test`, from the `from`th on, in the hope of dying on one. */
  attemptSimpler(args: { test: Case; from: number; ms: number }): Promise<void>;
}

export function casesTool(subject: OpenSubject): CasesTool {
  const { suite, journal } = subject;
  const attempt = async (tests: readonly Case[], from = 0, deadline = Number.POSITIVE_INFINITY): Promise<void> => {
    for (const [index, test] of tests.entries()) {
      journal.step = index;
      if (index >= from && performance.now() < deadline) await suite.runner.evaluate(test);
    }
    await suite.awaitTimers?.(true);
  };
  return {
    read(stored) {
      try {
        const test = readCase(stored, suite.format);
        return { test: test && suite.accept(test) };
      } catch (error) {
        if (error instanceof Problem) return { flaw: error.message };
        throw error;
      }
    },
    describe: ({ test, fault }) => subject.stored(suite.evidence(test, fault)),
    curve: async (test) =>
      subject.streams && test.role !== 'buffer' ? fullCurve(subject.streams.runner, test) : undefined,
    async carryOver({ test, suspects, ms }) {
      const { streams } = subject;
      subject.dirty = true;
      return streams && test.role === 'decode' ? within(ms, () => carryOver(streams.runner, test, suspects)) : [];
    },
    attempt,
    attemptSimpler: ({ test, from, ms }) => attempt(suite.stepsFrom(test), from, performance.now() + ms),
  };
}
