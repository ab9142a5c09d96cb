import type { Case, StreamCase } from '../../core/case.ts';
import { inputOf, withFreeInput } from '../../core/case.ts';
import { carriedResult } from '../../core/claim.ts';
import type { Fault } from '../../core/transcript.ts';
import { isSilence, type Session } from '../pool/session.ts';
import { describe } from './confirm.ts';

/** Each success costs a process, and for a hang a wait too. */
const MOST_DEATHS = { crash: 30, other: 14 };

/** Shrinks a case by cutting its loops off early, which costs no process. Nothing means that the result does end. */
async function shrinkRunaway(session: Session, start: Case, fault: Fault, ms: number): Promise<Case | undefined> {
  // The worker at hand may be a plain one, in which no loop can be cut off.
  const outcome = await session.ask(
    'shrink',
    { failure: await describe(session, start, fault), ms },
    { counting: true },
  );
  if (outcome.death) return undefined;
  const { test } = outcome.reply;
  const { death } = await session.use('cases', 'attempt', [test], { shortTimeout: true });
  return death && test;
}

function withoutCarriedResult(test: StreamCase): StreamCase {
  return carriedResult(test) ? withFreeInput(test) : test;
}

/** Shrinks a case that kills its process: the worker tries simpler cases until one kills it in the same way. */
export async function shrinkFatal(session: Session, start: Case, fault: Fault): Promise<Case> {
  const left = session.countdown(session.timeLimitMs / 2);
  const visited = new Set<string>();
  // A death is wrong whatever a vector expects, so the case is free of its vector, and its bytes can shrink.
  let test: Case = start.role === 'buffer' ? start : withoutCarriedResult(start);
  const quick = fault.loops && left() > 0 && (await shrinkRunaway(session, test, fault, left() / 2));
  if (quick) return quick;
  let from = 0;
  for (let deaths = 0; left() > 0 && deaths < MOST_DEATHS[fault.kind === 'crash' ? 'crash' : 'other']; deaths++) {
    const { death } = await session.use(
      'cases',
      'attemptSimpler',
      { test, from, ms: left() },
      { oneByOne: true, shortTimeout: isSilence(fault) },
    );
    if (!death?.test) break;
    const key = JSON.stringify({ ...death.test, input: inputOf(death.test).toString('hex') });
    const alike = death.fault.kind === fault.kind && death.fault.site === fault.site && !visited.has(key);
    visited.add(key);
    [test, from] = alike ? [death.test, 0] : [test, death.step + 1];
  }
  return test;
}
