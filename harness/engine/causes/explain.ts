import type { Case } from '../../core/case.ts';
import { dropsFrames, inputOf, ordinary } from '../../core/case.ts';
import { inTime } from '../../core/deadline.ts';
import type { Contrast, LineRange } from '../../core/explanation.ts';
import type { Failure } from '../../core/failure.ts';
import type { Coverage, Trace } from '../../coverage/trace.ts';
import type { Runner } from '../runner.ts';
import type { Suite } from '../suite.ts';
import { distinguishingFacts, masksOf } from './contrast.ts';
import { allFacts, cutsIn, factsOfCuts, factsOfRun, MOST_CUTS, standsOf } from './facts.ts';
import { locate } from './locate.ts';
import { isOfBusyCode } from './suspects.ts';

/** How a failure is to be explained. */
export interface Inquiry {
  /** Its case kills the process. */
  fatal?: boolean;
  /** Run no other case, as one of them has killed a worker. */
  alone?: boolean;
  prefer?: readonly LineRange[];
}

/** A case that never ends is stopped after this many branches. */
const ENDLESS = 150_000;
/** A case that grows too fast has shown its busy loop after this many. */
const OVERGROWN = 400_000;
/** Failures up to this size are traced as they are met. */
const TRACED_UP_TO = 1024;

function traceOf<C extends Case, X, T>(
  runner: Runner<C, X, T>,
  coverage: Coverage,
  test: C,
  expected: X | undefined,
  most?: number,
): Promise<Trace> {
  return coverage.trace(() => runner.run(test, expected, 'quick'), most);
}

/** The facts of a failure that has just been met, where they are cheap to have. */
export async function factsOf<C extends Case, X, T>(
  runner: Runner<C, X, T>,
  { test, fault }: Failure<C>,
  expected: X,
): Promise<string[] | undefined> {
  const coverage = runner.executorFor(test).coverage;
  const cheap = inputOf(test).length <= TRACED_UP_TO && cutsIn(test) <= MOST_CUTS && !fault.unsteady && !fault.timedOut;
  if (!coverage || !cheap || fault.places || test.role === 'buffer' || test.interleaved || dropsFrames(test))
    return undefined;
  return allFacts(test, await traceOf(runner, coverage, test, expected));
}

/** The failure with its explanation: how its code differs from that of passing cases, and the lines to look at. */
export async function explain<C extends Case, X, T>(
  suite: Pick<Suite<C, X, T>, 'runner' | 'neighbourhood'>,
  failure: Failure<C>,
  { fatal, alone, prefer }: Inquiry = {},
): Promise<Failure<C>> {
  const { runner } = suite;
  const { fault } = failure;
  const test = { ...failure.test, repeat: undefined };
  const coverage = runner.executorFor(test).coverage;
  const clues = { test, fault, coverage, prefer, passing: [] as Trace[] };
  if (!coverage || (fault.places?.length && (fatal || fault.unsteady)) || (fatal && fault.kind === 'crash'))
    return { ...failure, explanation: locate(clues) };
  if (isOfBusyCode(fault)) {
    const most = fault.kind === 'superlinear' ? OVERGROWN : ENDLESS;
    const small = (await runner.oracleFor(test).smaller?.(test, fault)) ?? test;
    const once =
      small.role === 'buffer' ? small : ({ ...ordinary(small), again: small.again && Math.min(small.again, 3) } as C);
    const trace = await inTime(() => traceOf(runner, coverage, once, undefined, most));
    return { ...failure, explanation: locate({ ...clues, trace }) };
  }

  const near = suite.neighbourhood(test);
  const run = await runner.evaluate(test);
  const trace = await traceOf(runner, coverage, test, run.expected);
  if (!trace.counts.size) return { ...failure, explanation: locate(clues) };
  const whole = near.plain && !alone ? await runner.evaluate(near.plain) : undefined;
  const needsCut = whole !== undefined && !whole.fault;
  const wholeTrace = needsCut && near.plain ? await traceOf(runner, coverage, near.plain, whole.expected) : undefined;
  const factsIn = (each: C, ran: Trace): string[] => (needsCut ? factsOfCuts(each, ran) : factsOfRun(ran));

  const passing: string[][] = [];
  let left = alone ? 0 : near.budget / (fault.places?.length ? 4 : 1);
  for await (const other of near.cases(needsCut)) {
    if (left <= 0) break;
    left -= 1 + inputOf(other).length / 512;
    const done = await inTime(async () => {
      const { expected, transcript, fault: wrong } = await runner.evaluate(other, 'quick', fault.kind !== 'late-frame');
      if (wrong || (needsCut && !near.informative(other, expected, transcript))) return true;
      const ran = await traceOf(runner, coverage, other, expected);
      passing.push(factsIn(other, ran));
      clues.passing.push(ran);
      return true;
    });
    if (!done) break;
  }

  const facts = factsIn(test, trace);
  const place = needsCut && trace.order ? standsOf(test, trace).flat() : [...trace.counts.keys()];
  const contrast: Contrast = {
    needsCut,
    facts,
    passing: masksOf(facts, passing),
    place: [...new Set(place.map(({ id }) => id))],
    data: near.data(needsCut),
  };
  const fields = near.fields(run.expected, run.transcript);
  return {
    ...failure,
    signature: { ...failure.signature, facts: distinguishingFacts(facts, passing) },
    explanation: {
      ...locate({ ...clues, trace, whole: wholeTrace, fields }),
      contrast: alone || test.role === 'buffer' ? undefined : contrast,
    },
  };
}
