import type { Case } from '../core/case.ts';
import { inputOf } from '../core/case.ts';
import { inTime, within } from '../core/deadline.ts';
import type { Failure } from '../core/failure.ts';
import type { OracleName } from '../core/result.ts';
import type { Transcript } from '../core/transcript.ts';
import { runaways } from '../coverage/runaways.ts';
import type { Group, Source, SourceNotes } from '../sources/source.ts';
import { factsOf } from './causes/explain.ts';
import type { Prepared } from './runner.ts';
import { Shortlist } from './shortlist.ts';
import type { Suite } from './suite.ts';

export interface Searched extends SourceNotes {
  /** The smallest failure of each signature, for the shrinker. */
  failures: Failure[];
  /** The source's cases that were judged, and those that the time limit kept from running. */
  ran: number;
  skipped: number;
  /** Those that judged a case. */
  oracles: OracleName[];
  /** Why some cases could not show what they look for. */
  untested: string[];
}

/** So many of the last inputs are kept with a failure, if they are no longer than `SHORT`. */
const RECENT = 48;
const SHORT = 256;

const CUT_OFF = 'some cases were stopped, and not judged, as they seemed to hang or to take too much memory';

/**
 * The one loop: the source says what to try, an executor runs it, and an oracle judges it. Once the time limit has
 * passed, the rest of the cases are only counted. `onFailure` hears of failures at once, for when the process may not
 * live to return.
 */
export async function search<C extends Case, X, T>(
  { runner, failureOf, show }: Pick<Suite<C, X, T>, 'runner' | 'failureOf' | 'show'>,
  source: Source<C, X, T>,
  onFailure?: (failure: Failure) => void,
): Promise<Searched> {
  const shortlist = new Shortlist();
  const counts = { ran: 0, skipped: 0 };
  const oracles = new Set<OracleName>();
  const untested = new Set<string>();
  const recent: Buffer[] = [];
  let groups = 0;
  let remarks: SourceNotes['remarks'];
  let pending: (Prepared<C, X, T> & { group: Group<C, X, T> })[] = [];

  const flush = async (): Promise<void> => {
    const trials = pending;
    pending = [];
    const transcripts = trials.length ? await inTime(() => runner.runAll(trials, source.executed)) : [];
    counts[transcripts ? 'ran' : 'skipped'] += trials.length;
    for (let index = 0; transcripts && index < trials.length; index++) {
      const { test, expected, oracle, group } = trials[index];
      let fault = oracle.judge(expected, transcripts[index], test);
      if (fault?.loops) {
        counts.ran--;
        untested.add(CUT_OFF);
        group.judged?.(test, fault, transcripts[index]);
        continue;
      }
      const remarked = fault ? undefined : oracle.remarks?.(expected, transcripts[index], test);
      if (remarked) remarks = { ...remarked, ...remarks };
      const seen = fault;
      if (seen && (await within(Number.POSITIVE_INFINITY, async () => oracle.excuses?.(seen, expected, test))))
        fault = undefined;
      const reason = fault ? undefined : (transcripts[index] as Pick<Transcript, 'untested'>).untested;
      if (reason !== undefined) counts.ran--;
      if (reason) untested.add(reason);
      if (group.judged?.(test, fault, transcripts[index]) === false || !fault) continue;
      const failure = await within(Number.POSITIVE_INFINITY, () => failureOf(test, expected, fault));
      failure.signature.facts = await inTime(() => factsOf(runner, failure, expected));
      if (shortlist.add(failure))
        Object.assign(failure, { seen: show?.(fault, expected, transcripts[index]), recent: [...recent] });
      onFailure?.(failure);
    }
    // These may have run for an oracle or for the source, so they are not all among the trials.
    for (const { test, fault } of runaways.takeProven()) {
      const failure = await within(Number.POSITIVE_INFINITY, () =>
        failureOf(test as C, runner.modelled(test as C), fault),
      );
      shortlist.add(failure);
      onFailure?.(failure);
    }
  };

  await runaways.watch(async () => {
    for await (const group of source.groups()) {
      const executor = group === 'flush' ? undefined : runner.executorFor(group.test);
      if (pending.length && executor !== runner.executorFor(pending[0].test)) await flush();
      if (group === 'flush' || !executor) continue;
      if (inputOf(group.test).length <= SHORT) recent[groups++ % RECENT] = inputOf(group.test);
      const oracle = runner.oracleFor(group.test);
      if (oracle.name) oracles.add(oracle.name);
      const expected =
        (await inTime(() => oracle.expect(group.test, group.untimed ?? false))) ?? runner.modelled(group.test);
      const most = group.alone ? 1 : (source.batch ?? executor.batch);
      for (const test of group.cases(expected))
        if (pending.push({ test, expected, oracle, group, ran: oracle.ran?.(test, expected) }) >= most) await flush();
    }
    await flush();
  });
  return {
    remarks,
    ...source.notes,
    ...counts,
    oracles: [...oracles],
    untested: [...untested],
    failures: shortlist.best(),
  };
}
