import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { isLongComparison } from '../../core/abridged.ts';
import { dropsFrames, hasFixedInput, ordinary, type StreamCase, sizeOf, uncut } from '../../core/case.ts';
import { topicOf } from '../../core/claim.ts';
import { inTime } from '../../core/deadline.ts';
import { type Expectation, mayBeRefused } from '../../core/expectation.ts';
import type { Failure } from '../../core/failure.ts';
import { storeOptions } from '../../core/options.ts';
import { PACES } from '../../executors/profile.ts';
import { type Pass, shrink } from '../shrink.ts';
import { isFamiliar } from './familiarity.ts';
import { swapsTrigger } from './other-trigger.ts';
import { passesFor } from './passes.ts';
import type { StreamRunner } from './runner.ts';
import { strangenessTo, towardSamples } from './sample-pass.ts';
import { isText, validityOf } from './validity.ts';

export function keyOf({ subject }: StreamRunner, test: StreamCase): string {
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
    test.consumer?.at,
    test.buffers,
    test.ending,
    [test.interleaved, test.earlier].map((chunks) => chunks?.map((chunk) => chunk.toString('hex'))).join(' '),
    options,
  ].join('|');
}

export const costOf = (test: StreamCase): number => 1 + test.input.length / 128 + test.ends.length / 8;

export function passesOf({ subject, profile }: StreamRunner): Pass<StreamCase>[] {
  return passesFor(subject.space, profile.traits, towardSamples(subject.samples, isText(subject)));
}

/** A case that is no larger than this is not worth making smaller by ways through the code that no sample takes. */
const FEW_BYTES = 16;

/** Shrinks a failure toward the same kind of fault, at the same site. Valid input stays valid. */
export async function minimise(runner: StreamRunner, failure: Failure<StreamCase>): Promise<Failure<StreamCase>> {
  // A long comparison was built around one size, and has little else in it.
  if (
    (failure.fault.unsteady && sizeOf(failure.test) > 1024) ||
    isLongComparison(failure.test) ||
    dropsFrames(failure.test)
  )
    return failure;
  let best = await reduce(runner, failure, true, failure.familiar);
  if (failure.familiar && best.test.input.length > FEW_BYTES) best = await reduce(runner, best, true);
  const early = await inTime(() => wrongBefore(runner, best));
  if (early) return minimise(runner, { ...early, vector: failure.vector });
  const { modelled, space } = runner.subject;
  if (!best.valid || !modelled || space.format.heavy || sizeOf(best.test) > 256) return best;
  return { ...best, bare: (await reduce(runner, best, false)).signature };
}

async function reduce(
  runner: StreamRunner,
  failure: Failure<StreamCase>,
  keepValid: boolean,
  keepFamiliar = false,
): Promise<Failure<StreamCase>> {
  const { subject, profile } = runner;
  // Without a model, nothing but the subject says what is valid. A case that it accepted whole should stay so.
  const refused = (expected: Expectation): boolean =>
    !subject.modelled && (expected.open || expected.steps.some((step) => step.error));
  const mayRefuse = subject.modelled || refused(await runner.oracleFor(failure.test).expect(failure.test, true));
  const budget = PACES[profile.pace].shrink;
  const modest =
    subject.modelled && failure.fault.kind !== 'missed-error' && !mayBeRefused(runner.modelled(failure.test));
  const text = isText(subject);
  const strangeness =
    text && failure.test.role === 'decode' && failure.sampled ? strangenessTo(subject.samples) : undefined;
  const failsUncut = async (test: StreamCase): Promise<boolean> =>
    (await runner.evaluate(uncut(test))).fault !== undefined;
  // All stalls look alike, so one that needs a cut could shrink to another that needs none.
  const keepCut = failure.fault.stalled && !(await failsUncut(failure.test));
  const untimed = failure.fault.kind !== 'late-frame';
  let best = failure;
  const alike = async (test: StreamCase): Promise<Failure<StreamCase> | undefined> => {
    // Judged before it runs where that can be: on noise, a careless decompressor never returns.
    if (keepValid && best.valid && subject.modelled && !validityOf(subject, test, runner.modelled(test)))
      return undefined;
    if (text && isUtf8(best.test.input) && !isUtf8(test.input)) return undefined;
    if (strangeness && best.valid && strangeness(test.input) > strangeness(best.test.input)) return undefined;
    const { expected, fault } = await runner.evaluate(test, 'quick', untimed);
    const same =
      fault?.kind === failure.fault.kind && fault.site === failure.fault.site && (mayRefuse || !refused(expected));
    const found = same ? runner.failure(test, expected, fault) : undefined;
    if (found && !subject.modelled && ['buffers', 'runs'].includes(topicOf(test))) {
      // Such a claim takes any frames, so only an ordinary run says whether the input is valid.
      const plain = ordinary(test);
      found.valid = validityOf(subject, plain, await runner.oracleFor(plain).expect(plain, true));
    }
    return keepValid && best.valid && !found?.valid ? undefined : found;
  };
  await shrink(failure.test, {
    passes: passesOf(runner),
    key: (test) => keyOf(runner, test),
    cost: costOf,
    budget: runner.executors[failure.test.role].timing.idles ? budget : Math.min(budget, 1000),
    async fails(test) {
      if (modest && mayBeRefused(runner.modelled(test))) return false;
      // Twice, in case the first failure was only what the subject before it left behind.
      const found = (await alike(test)) && (await alike(test));
      if (!found || (await swapsTrigger(runner, best, found))) return false;
      if ((keepFamiliar && !(await isFamiliar(runner, test))) || (keepCut && (await failsUncut(test)))) return false;
      best = { ...found, vector: failure.vector, sampled: failure.sampled, familiar: failure.familiar };
      return true;
    },
  });
  return best;
}

/** A decoder that has gone wrong goes on being wrong, in any way at all. This is the first way, on a beginning of the input. */
async function wrongBefore(
  runner: StreamRunner,
  { test, fault: last, valid }: Failure<StreamCase>,
): Promise<Failure<StreamCase> | undefined> {
  if (
    test.role !== 'decode' ||
    hasFixedInput(test) ||
    topicOf(test) !== 'frames' ||
    test.buffers ||
    test.consumer ||
    runner.subject.space.format.heavy
  )
    return undefined;
  if (last.site && last.kind !== 'missed-error') return undefined;
  for (let length = 1; length < Math.min(64, test.input.length); length++) {
    const ends = [...test.ends.filter((end) => end < length), length];
    const start = { ...test, input: test.input.subarray(0, length), ends };
    if (runner.subject.modelled && mayBeRefused(runner.modelled(start))) continue;
    const { expected, fault } = await runner.evaluate(start, 'quick');
    // What goes wrong only at the end of input might have been put right by more.
    if (!fault || fault.atEnd || fault.kind === last.kind || fault.kind === 'crash') continue;
    const found = runner.failure(start, expected, fault);
    if (found.valid || !valid) return found;
  }
  return undefined;
}

/**
 * The cases one step simpler than `test`, smallest first. For a fault that kills the process, each success costs a
 * new process and each failure nothing, so the longest step is tried first.
 */
export function stepsFrom(runner: StreamRunner, test: StreamCase): StreamCase[] {
  const { profile } = runner;
  if (dropsFrames(test)) return [];
  const found = new Map<string, StreamCase>();
  let budget = PACES[profile.pace].shrink / 4;
  const offer = (step: StreamCase): boolean => {
    found.set(keyOf(runner, step), step);
    budget -= costOf(step);
    return budget > 0;
  };
  if (test.role === 'decode' && !hasFixedInput(test) && !test.repeat) {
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
  for (const pass of passesOf(runner)) for (const step of pass(test)) if (!offer(step)) break;
  found.delete(keyOf(runner, test));
  return [...found.values()].filter((step) => sizeOf(step) <= sizeOf(test)).sort((a, b) => sizeOf(a) - sizeOf(b));
}
