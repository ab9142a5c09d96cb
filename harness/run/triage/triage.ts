import { isDeepStrictEqual } from 'node:util';
import { hasSecondInstance, sizeOf } from '../../core/case.ts';
import { type Evidence, type Failure, type Symptom, standingOf } from '../../core/failure.ts';
import { mayExplain } from '../../core/signature.ts';
import { sameCause } from '../../engine/causes/same-cause.ts';
import { accountsFor, bestFirst } from '../../engine/shortlist.ts';
import type { Session } from '../pool/session.ts';
import type { Death } from '../pool/worker-process.ts';
import type { StoredEvidence } from '../worker/protocol.ts';
import { findCarryOver, isOfOutput, isUnsteady } from './carry-over.ts';
import type { Cause } from './cause.ts';
import { confirm, describe, isMerelySlow } from './confirm.ts';
import { explained } from './explain.ts';
import { overrunIn, PLACES } from './habit.ts';
import { shrinkFatal } from './shrink-fatal.ts';

/** A failure as a check saw it. */
export interface CheckFailure extends Failure {
  check: string;
  /** It killed the worker, after this many cases. */
  fatalAfter?: number;
}

/** A worker's death as a failure. It came after so many `cases`. */
export async function fatalFailure(
  session: Session,
  death: Death,
  cases: number,
  check: string,
): Promise<CheckFailure> {
  const { test, fault, signature } = await describe(session, death.test, death.fault);
  return { test, fault, signature, check, fatalAfter: cases };
}

/**
 * A baseline's entry stands for the inputs that it was accepted on. One on malformed input does not excuse the same
 * fault on valid input, nor on input that the other version takes.
 */
function goesBeyond(known: Failure, failure: Failure): boolean {
  const isChange = ({ test }: Failure): boolean => test.role !== 'buffer' && test.claim?.type === 'peer';
  return (failure.valid === true && known.valid !== true) || (isChange(failure) && !isChange(known));
}

export function causeOf<C extends Cause>(causes: readonly C[], failure: Failure): C | undefined {
  return causes.find(({ evidence, others = [], known }) =>
    [evidence, ...others].some((each) => sameCause(each, failure) && !(known && goesBeyond(each, failure))),
  );
}

/** How many failures of one kind that look new are shrunk. */
const MOST_NOVEL = { small: 32, large: 8, fatal: 3 };
/** Of those that look explained, a few are shrunk too, in case they are not. */
const MOST_EXPLAINED = 8;

interface Shrunk {
  failure: Failure;
  origin: CheckFailure;
  symptoms: Symptom[];
}

async function shrunk(session: Session, item: CheckFailure, ms: number): Promise<Failure & Pick<Evidence, 'fatal'>> {
  if (item.fatalAfter !== undefined)
    return { ...(await describe(session, await shrinkFatal(session, item.test, item.fault), item.fault)), fatal: true };
  const { check: _, recent: _recent, ...failure } = item;
  const outcome = await session.ask('shrink', { failure, ms });
  // The shrinker stumbled on a case that kills. The failure stands as it was seen.
  return outcome.death ? failure : outcome.reply;
}

/** Whether a crash is one that has been shrunk already, or one more of a habit. */
function addsNothing(done: readonly Failure[], failure: Failure): boolean {
  const { fault, test } = failure;
  const isChange = test.role !== 'buffer' && test.claim?.type === 'peer';
  if (fault.kind !== 'crash' || !fault.places?.length || isChange) return false;
  const error = overrunIn(failure);
  const sites = new Set(done.flatMap((each) => (error && overrunIn(each) === error ? [each.fault.site] : [])));
  return (
    sites.size > PLACES ||
    done.some((each) => each.fault.site === fault.site && standingOf(each) >= standingOf(failure))
  );
}

/** Shrinks as few failures as it takes to account for all of them. */
async function shrinkEnough(
  session: Session,
  seen: readonly CheckFailure[],
  known: readonly Symptom[],
): Promise<Shrunk[]> {
  const timeLeft = session.countdown(session.timeLimitMs);
  const done: Shrunk[] = [];
  const accounted: CheckFailure[] = [];
  const add = async (origin: CheckFailure): Promise<void> => {
    if (
      addsNothing(
        done.map(({ failure }) => failure),
        origin,
      )
    )
      return;
    const left = timeLeft();
    // Out of time, each kind and site of fault still gets its finding, but no more are told apart.
    if (
      left <= 0 &&
      done.some(({ failure }) => failure.fault.kind === origin.fault.kind && failure.fault.site === origin.fault.site)
    )
      return;
    const small = await shrunk(session, origin, Math.max(left, session.timeLimitMs / 4) / 2);
    // Many failures shrink to one case, which needs explaining once.
    const same = done.find(({ failure }) => isDeepStrictEqual(failure.test, small.test));
    const failure = same
      ? { ...same.failure, sampled: small.sampled, familiar: small.familiar }
      : await explained(session, small);
    const distinguishing = failure.signature.facts?.filter((fact) => origin.signature.facts?.includes(fact));
    const facts = distinguishing?.length ? distinguishing : origin.signature.facts;
    const asSeen = { ...origin, signature: { ...origin.signature, facts } };
    done.push({ failure, origin, symptoms: [failure, asSeen] });
  };
  const spent = new Map<string, number>();
  for (const item of seen.toSorted(bestFirst)) {
    const { signature } = item;
    const sort = item.fatalAfter !== undefined ? 'fatal' : sizeOf(item.test) > 64 ? 'large' : 'small';
    // Only the costly are spared by the baseline. Sparing others would make room for failures that the run which wrote
    // the baseline never looked at, and they would come out as new.
    const symptoms = [...(sort === 'fatal' ? known : []), ...done.flatMap((each) => each.symptoms)];
    const group = `${signature.kind} ${sort} ${sort !== 'fatal' && item.valid === true}`;
    const used =
      spent.get(group) ??
      (sort === 'fatal' ? known.filter((symptom) => symptom.signature.kind === signature.kind).length : 0);
    if (symptoms.some((symptom) => accountsFor(symptom, item))) accounted.push(item);
    else if (used < MOST_NOVEL[sort]) {
      spent.set(group, used + 1);
      await add(item);
    }
  }
  const small = accounted.filter((each) => each.fatalAfter === undefined && sizeOf(each.test) <= 64);
  const varied = [
    ...new Map(small.toReversed().map((each) => [`${each.signature.kind} ${each.signature.needs}`, each])).values(),
  ];
  for (const item of varied.sort((a, b) => sizeOf(a.test) - sizeOf(b.test)).slice(0, MOST_EXPLAINED)) await add(item);
  // A valid case for a cause comes before a smaller one that is not, and one that fails as a sample does before all.
  const ofSamples = new Set(
    done.flatMap(({ failure: { valid, sampled, fault } }) => (valid && sampled ? fault.kind : [])),
  );
  const rank = (failure: Failure): number =>
    standingOf(failure) + Number(standingOf(failure) === 2 && ofSamples.has(failure.fault.kind));
  return done.sort(({ failure: a }, { failure: b }) => rank(b) - rank(a) || weight(a) - weight(b));
}

const weight = ({ test, signature }: Failure): number => sizeOf(test) + signature.marks.length + signature.needs.length;

/** Confirms a failure in a clean process: shrunk, else as it was seen, else run over and over. */
async function confirmed(session: Session, { failure, origin }: Shrunk): Promise<StoredEvidence | undefined> {
  // A count is the same in any process.
  if (failure.fault.counted)
    return { ...(await describe(session, failure.test, failure.fault)), explanation: failure.explanation };
  const repeat = Math.min(200_000, Math.max(2000, 2 * (origin.fatalAfter ?? 0)));
  const timed = ['hang', 'late-frame', 'superlinear'].includes(failure.fault.kind) || origin.fault.timedOut;
  const repeated =
    timed ||
    origin.fault.kind === 'changed' ||
    origin.fault.loops ||
    session.timeLimitMs <= 0 ||
    sizeOf(origin.test) > 1024
      ? []
      : [{ ...origin.test, repeat }];
  // A hang that does not recur would cost the whole wait again. Growth is noisy enough to be worth a second measure.
  const tried = failure.fault.kind === 'hang' && isDeepStrictEqual(failure.test, origin.test);
  for (const test of new Set([failure.test, ...(tried ? [] : [origin.test]), ...repeated])) {
    const evidence = await confirm(session, test);
    if (!evidence || (timed && !evidence.fatal && evidence.fault.kind !== failure.fault.kind)) continue;
    const { explanation, bare, valid } = failure;
    if (test !== failure.test) return { ...evidence, explanation };
    return {
      ...evidence,
      explanation,
      bare,
      valid,
      signature: { ...evidence.signature, facts: failure.signature.facts },
    };
  }
  return undefined;
}

/** Wrong bytes and crashes are facts even when they do not recur. What rests on a wait running out is not. */
function isCertain({ fault }: Failure): boolean {
  if (fault.timedOut) return false;
  if (fault.kind === 'crash') return fault.site !== 'SIGKILL';
  return fault.kind === 'spurious-error' || (fault.kind === 'wrong-output' && !fault.missing);
}

/** Turns all that the checks saw into one confirmed case for each fault. `known` are those of the baseline. */
export async function triage(
  session: Session,
  seen: readonly CheckFailure[],
  known: readonly Cause[],
): Promise<Cause[]> {
  const faults = known.map((each) => ({ ...each, checks: [...each.checks], symptoms: [each.evidence] as Symptom[] }));
  if (seen.length && !known.length) session.prepareToConfirm();
  const all = await shrinkEnough(
    session,
    // A case that was cut off would have killed its worker.
    seen.filter((each) => !isMerelySlow(each)).map((each) => (each.fault.loops ? { ...each, fatalAfter: 0 } : each)),
    faults.flatMap((each) => each.symptoms),
  );
  const doubtful: Shrunk[] = [];
  let clean = false;
  for (const each of all) {
    const same = causeOf(faults, each.failure);
    same?.symptoms.push(...each.symptoms);
    if (same || doubtful.length >= 3) continue;
    if (!clean || hasSecondInstance(each.failure.test)) session.close();
    clean = !hasSecondInstance(each.failure.test);
    const evidence = await confirmed(session, each);
    if (!evidence) doubtful.push(each);
    else if (!causeOf(faults, evidence)) {
      faults.push({
        evidence,
        checks: [each.origin.check],
        vector: each.origin.vector,
        reproducible: true,
        symptoms: each.symptoms,
      });
    }
  }
  const unsteady = faults
    .slice(known.length)
    .find(({ evidence }) => isOfOutput(evidence) && isUnsteady(evidence, session.modelled));
  const suspect =
    doubtful.find(({ origin }) => isOfOutput(origin) && !origin.fault.timedOut)?.origin ?? unsteady?.evidence;
  const isShared = faults.some(({ evidence: { test } }) => test.role === 'decode' && test.earlier);
  const carried = suspect && !isShared ? await findCarryOver(session, suspect, seen.filter(isOfOutput)) : undefined;
  if (carried || isShared) {
    // Each case may have spoilt the next, so no other wrong result can be trusted.
    faults.push(...faults.splice(known.length).filter(({ evidence }) => !isOfOutput(evidence)));
    if (carried)
      faults.push({
        evidence: carried,
        checks: [seen.find(isOfOutput)?.check ?? seen[0].check],
        reproducible: true,
        symptoms: [carried],
      });
  }
  const certain = carried || isShared ? undefined : doubtful.find(({ origin }) => isCertain(origin));
  if (certain && !faults.some((fault) => !fault.known)) {
    const { test, fault, check, seen: events } = certain.origin;
    faults.push({
      evidence: { ...(await describe(session, test, fault)), ...events },
      checks: [check],
      reproducible: false,
      symptoms: certain.symptoms,
    });
  }
  for (const { check, signature } of seen) {
    const blamed = faults.find((fault) =>
      fault.symptoms.some((symptom) => mayExplain(symptom.signature, { ...signature, facts: undefined })),
    );
    const fault = blamed ?? faults.find(({ evidence }) => evidence.fault.kind === signature.kind);
    if (fault && !fault.checks.includes(check)) fault.checks.push(check);
  }
  return faults;
}
