import { hasSecondInstance, sizeOf } from '../core/case.ts';
import type { Evidence, Failure } from '../core/failure.ts';
import { mayExplain, type Signature } from '../core/signature.ts';
import { sameFault } from '../engine/same-fault.ts';
import { confirm, describe } from './confirm.ts';
import type { Session } from './session.ts';
import { shrinkFatal } from './shrink-fatal.ts';

/** A failure as a check saw it. */
export interface CheckFailure extends Failure {
  check: string;
  /** It killed the worker, after this many cases. */
  fatalAfter?: number;
}

/** One fault, with the checks that saw it. */
export interface Cause {
  evidence: Evidence;
  checks: string[];
  vector?: string;
  reproducible: boolean;
  /** The baseline's reason. */
  known?: string;
}

/** How many failures of one kind that look new are shrunk. */
const MOST_NOVEL = { small: 32, large: 8, fatal: 2 };
/** Of those that look explained, a few are shrunk too, in case they are not. */
const MOST_EXPLAINED = 12;

interface Shrunk {
  failure: Failure;
  origin: CheckFailure;
  /** Failures that have any of these are put down to this fault. */
  looks: Signature[];
}

async function shrunk(session: Session, item: CheckFailure, ms: number): Promise<Failure> {
  if (item.fatalAfter !== undefined)
    return describe(session, await shrinkFatal(session, item.test, item.fault), item.fault);
  const { check: _, ...failure } = item;
  const outcome = await session.ask('minimise', { failure, ms });
  // The shrinker stumbled on a case that kills. The failure stands as it was seen.
  return outcome.death ? failure : outcome.reply;
}

/** Shrinks as few failures as it takes to account for all of them. */
async function shrinkEnough(
  session: Session,
  seen: readonly CheckFailure[],
  known: readonly Signature[],
): Promise<Shrunk[]> {
  const deadline = performance.now() + session.timeLimitMs;
  const done: Shrunk[] = [];
  const explained: CheckFailure[] = [];
  const add = async (origin: CheckFailure): Promise<void> => {
    const left = deadline - performance.now();
    // Out of time, each kind of fault still gets its finding, but no more are told apart.
    if (left <= 0 && done.some(({ failure }) => failure.fault.kind === origin.fault.kind)) return;
    const failure = await shrunk(session, origin, Math.max(left, session.timeLimitMs / 4) / 2);
    done.push({ failure, origin, looks: [failure.signature, origin.signature] });
  };
  const spent = new Map<string, number>();
  for (const item of seen.toSorted((a, b) => sizeOf(a.test) - sizeOf(b.test))) {
    const { signature } = item;
    const sort = item.fatalAfter !== undefined ? 'fatal' : sizeOf(item.test) > 64 ? 'large' : 'small';
    // Only the costly are spared by the baseline. Sparing others would make room for failures that the run which wrote
    // the baseline never looked at, and they would come out as new.
    const looks = [...(sort === 'fatal' ? known : []), ...done.flatMap((each) => each.looks)];
    const group = `${signature.kind} ${sort}`;
    const used =
      spent.get(group) ?? (sort === 'fatal' ? known.filter(({ kind }) => kind === signature.kind).length : 0);
    if (looks.some((look) => mayExplain(look, signature))) explained.push(item);
    else if (used < MOST_NOVEL[sort]) {
      spent.set(group, used + 1);
      await add(item);
    }
  }
  const small = explained.filter((each) => each.fatalAfter === undefined && sizeOf(each.test) <= 64);
  const varied = [
    ...new Map(small.toReversed().map((each) => [`${each.signature.kind} ${each.signature.needs}`, each])).values(),
  ];
  for (const item of varied.sort((a, b) => sizeOf(a.test) - sizeOf(b.test)).slice(0, MOST_EXPLAINED)) await add(item);
  return done.sort((a, b) => weight(a.failure) - weight(b.failure));
}

const weight = ({ test, signature }: Failure): number => sizeOf(test) + signature.marks.length + signature.needs.length;

/** Confirms a failure in a clean process: shrunk, else as it was seen, else run over and over. */
async function confirmed(session: Session, { failure, origin }: Shrunk): Promise<Evidence | undefined> {
  const repeat = Math.min(200_000, Math.max(2000, 2 * (origin.fatalAfter ?? 0)));
  const timed = ['hang', 'late-frame', 'superlinear'].includes(failure.fault.kind) || origin.fault.timedOut;
  const repeated = timed || sizeOf(origin.test) > 1024 ? [] : [{ ...origin.test, repeat }];
  for (const test of new Set([failure.test, origin.test, ...repeated])) {
    const evidence = await confirm(session, test);
    if (evidence && (evidence.fault.kind === failure.fault.kind || !timed)) return evidence;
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
  const faults = known.map((each) => ({ ...each, checks: [...each.checks], looks: [each.evidence.signature] }));
  const all = await shrinkEnough(
    session,
    seen,
    faults.flatMap((each) => each.looks),
  );
  const doubtful: Shrunk[] = [];
  let clean = false;
  for (const each of all) {
    const same = faults.find((fault) => sameFault(fault.evidence, each.failure));
    same?.looks.push(...each.looks);
    if (same || doubtful.length >= 3) continue;
    if (!clean || hasSecondInstance(each.failure.test)) session.close();
    clean = !hasSecondInstance(each.failure.test);
    const evidence = await confirmed(session, each);
    if (!evidence) doubtful.push(each);
    else if (!faults.some((fault) => sameFault(fault.evidence, evidence))) {
      faults.push({
        evidence,
        checks: [each.origin.check],
        vector: each.origin.vector,
        reproducible: true,
        looks: each.looks,
      });
    }
  }
  const certain = doubtful.find(({ origin }) => isCertain(origin));
  if (certain && !faults.some((fault) => !fault.known)) {
    const { test, fault, check } = certain.origin;
    faults.push({
      evidence: await describe(session, test, fault),
      checks: [check],
      reproducible: false,
      looks: certain.looks,
    });
  }
  for (const { check, signature } of seen) {
    const blamed = faults.find((fault) => fault.looks.some((look) => mayExplain(look, signature)));
    const fault = blamed ?? faults.find(({ evidence }) => evidence.fault.kind === signature.kind);
    if (fault && !fault.checks.includes(check)) fault.checks.push(check);
  }
  return faults.map(({ looks: _, ...fault }) => fault);
}
