import { isUtf8 } from 'node:buffer';
import type { StreamCase } from '../../core/case.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Fault } from '../../core/transcript.ts';
import type { LoadedSubject } from '../../executors/loaded.ts';

/** Whether a protocol without a model is one of text, to go by its samples. */
export function isText({ modelled, samples }: LoadedSubject): boolean {
  return !modelled && samples.length > 0 && samples.every((sample) => isUtf8(sample));
}

export function isSample({ samples }: LoadedSubject, { role, input }: StreamCase): boolean {
  return role === 'decode' && samples.some((sample) => sample.equals(input));
}

/** Whether the input is some of the samples, one after another. */
function isOfSamples(samples: readonly Buffer[], input: Buffer): boolean {
  const starts = new Set([0]);
  for (const start of starts) {
    for (const sample of samples)
      if (sample.equals(input.subarray(start, start + sample.length))) starts.add(start + sample.length);
  }
  return input.length > 0 && starts.has(input.length);
}

/** What a finding may say of its input. That a decoder takes it does not make it valid. */
export function knownValidity(
  subject: LoadedSubject,
  test: StreamCase,
  { kind }: Fault,
  expected?: Expectation,
): boolean | undefined {
  if (subject.modelled || test.messages || isSample(subject, test)) return validityOf(subject, test, expected);
  // A decoder that rejects it whole and takes it cut may be wrong either way.
  if (expected?.rejected) return kind === 'missed-error' ? undefined : false;
  return isOfSamples(subject.samples, test.input) && validityOf(subject, test, expected) ? true : undefined;
}

/** The best guess at whether a case's input is valid, given its right result. It steers shrinking and ranking. */
export function validityOf(subject: LoadedSubject, test: StreamCase, expected?: Expectation): boolean | undefined {
  if (test.messages || isSample(subject, test)) return true;
  if (!expected) return undefined;
  const { steps, open, rejected, crashed } = expected;
  if (rejected || steps.some(({ error, optional }) => error && !optional)) return false;
  if (test.role === 'decode' && isText(subject) && !isUtf8(test.input)) return false;
  if (open || crashed || steps.some(({ error }) => error)) return undefined;
  if (subject.modelled) return true;
  // A lenient decoder accepts anything, so it must at least have made sense of the input.
  return steps.length > 0 && !steps.some(({ bytes }) => bytes?.includes('\ufffd')) ? true : undefined;
}
