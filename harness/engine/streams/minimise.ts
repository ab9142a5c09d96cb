import { createHash } from 'node:crypto';
import { type StreamCase, sizeOf } from '../../core/case.ts';
import { type Expectation, mayBeRefused } from '../../core/expectation.ts';
import type { Failure } from '../../core/failure.ts';
import { storeOptions } from '../../core/options.ts';
import { inTime } from '../../subjects/deadline.ts';
import { PACES } from '../../subjects/profile.ts';
import { shrink } from '../shrink.ts';
import { swapsTrigger } from './other-trigger.ts';
import { passesFor } from './passes.ts';
import type { StreamRunner } from './runner.ts';

function keyOf({ subject }: StreamRunner, test: StreamCase): string {
  const bytes =
    test.input.length > 64 ? createHash('md5').update(test.input).digest('hex') : test.input.toString('latin1');
  const options =
    JSON.stringify(storeOptions(subject.space.format, test.options)) +
    Object.values(test.options).filter((value) => value !== undefined).length;
  return [
    bytes,
    test.ends,
    test.view,
    test.flush,
    test.audit,
    test.twin?.map((chunk) => chunk.toString('hex')),
    options,
  ].join('|');
}

const costOf = (test: StreamCase): number => 1 + test.input.length / 128 + test.ends.length / 8;

/** Shrinks a failure toward the same kind of fault, at the same site. */
export async function minimise(runner: StreamRunner, failure: Failure<StreamCase>): Promise<Failure<StreamCase>> {
  const { subject, profile } = runner;
  if (failure.fault.unsteady && sizeOf(failure.test) > 1024) return failure;
  // Without a model, nothing but the subject says what is valid. A case that it accepted whole should stay so.
  const refused = (expected: Expectation): boolean =>
    !subject.modelled && (expected.open || expected.steps.some((step) => step.error));
  const mayRefuse = subject.modelled || refused(await runner.oracleFor(failure.test).expect(failure.test, true));
  const budget = PACES[profile.pace].shrink;
  // Compressed data that has lost a byte is noise, on which a careless decoder never returns. Valid input stays valid.
  const valid = (test: StreamCase): boolean => {
    const { open, steps } = runner.modelled(test);
    return !open && !steps.some((step) => step.error);
  };
  const staysValid = subject.space.format.heavy && valid(failure.test);
  const modest =
    subject.modelled && failure.fault.kind !== 'missed-error' && !mayBeRefused(runner.modelled(failure.test));
  let best = failure;
  const alike = async (test: StreamCase): Promise<Failure<StreamCase> | undefined> => {
    if (staysValid && !valid(test)) return undefined;
    const { expected, fault } = await runner.evaluate(test, 'quick');
    const same =
      fault?.kind === failure.fault.kind && fault.site === failure.fault.site && (mayRefuse || !refused(expected));
    return same ? runner.failure(test, expected, fault) : undefined;
  };
  await shrink(failure.test, {
    passes: passesFor(subject.space, profile.traits),
    key: (test) => keyOf(runner, test),
    cost: costOf,
    budget: runner.executors[failure.test.role].timing.idles ? budget : Math.min(budget, 1000),
    async fails(test) {
      if (modest && mayBeRefused(runner.modelled(test))) return false;
      // Twice, in case the first failure was only what the subject before it left behind.
      const found = (await alike(test)) && (await alike(test));
      if (!found || (await swapsTrigger(runner, best, found))) return false;
      best = { ...found, vector: failure.vector };
      return true;
    },
  });
  const early = await inTime(() => wrongBefore(runner, best));
  return early ? { ...best, root: await minimise(runner, early) } : best;
}

/**
 * An error counts as missed when a wrong frame stands in its place. If a beginning of the input already gives that
 * frame, then it has nothing to do with the error.
 */
async function wrongBefore(
  runner: StreamRunner,
  { test, fault: missed }: Failure<StreamCase>,
): Promise<Failure<StreamCase> | undefined> {
  const { modelled, space } = runner.subject;
  if (missed.kind !== 'missed-error' || test.role !== 'decode' || test.pinned || !modelled || space.format.heavy)
    return undefined;
  for (let length = 1; length < Math.min(64, test.input.length); length++) {
    const ends = [...test.ends.filter((end) => end < length), length];
    const start = { ...test, input: test.input.subarray(0, length), ends };
    const { expected, fault } = await runner.evaluate(start, 'quick');
    if (fault?.kind === 'wrong-output' && !fault.atEnd) return runner.failure(start, expected, fault);
  }
  return undefined;
}

/**
 * The cases one step simpler than `test`, smallest first. For a fault that kills the process, each success costs a
 * new process and each failure nothing, so the longest step is tried first.
 */
export function stepsFrom(runner: StreamRunner, test: StreamCase): StreamCase[] {
  const { subject, profile } = runner;
  const found = new Map<string, StreamCase>();
  let budget = PACES[profile.pace].shrink / 4;
  const offer = (step: StreamCase): boolean => {
    found.set(keyOf(runner, step), step);
    budget -= costOf(step);
    return budget > 0;
  };
  if (test.role === 'decode' && !test.pinned && !test.messages && !test.repeat) {
    for (let length = 1; length <= Math.min(3, test.input.length - 1); length++) {
      for (let from = 0; from + length <= Math.min(test.input.length, 64); from++) {
        offer({
          role: test.role,
          options: test.options,
          input: test.input.subarray(from, from + length),
          ends: [length],
        });
      }
    }
  }
  for (const pass of passesFor(subject.space, profile.traits)) for (const step of pass(test)) if (!offer(step)) break;
  found.delete(keyOf(runner, test));
  return [...found.values()].filter((step) => sizeOf(step) <= sizeOf(test)).sort((a, b) => sizeOf(a) - sizeOf(b));
}
