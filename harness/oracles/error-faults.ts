import { describeDifference, differenceOf, effectOf, withoutFigures } from '../core/difference.ts';
import type { Step } from '../core/expectation.ts';
import type { ErrorEvent, Fault } from '../core/transcript.ts';

/** An error of another class than `step` asks for. An error without a class suits every step. */
export function errorFault(step: Step, event: ErrorEvent, index: number): Fault | undefined {
  if (step.error === 'any' || event.error === 'any' || step.error === event.error) return undefined;
  return {
    kind: 'wrong-output',
    index,
    summary: `reported a ${event.error} error in place of ${step.error}`,
    effect: `${event.error} for ${step.error}`,
  };
}

export function missed({ error, why }: Step, index: number): Fault {
  const summary = `reported no ${error === 'any' ? '' : `${error} `}error${why ? `: ${why}` : ''}`;
  // Each rule of a format that goes unenforced is a fault of its own.
  return { kind: 'missed-error', index, summary, comparison: 'no error', effect: error, site: why };
}

/** What each language raises for a read past the end. */
const OVERRUN = /^[\w.$]*(RangeError|OutOfBounds\w*|BufferUnderflowException|IndexError|struct\.error)\b/;

export function unexpected(event: ErrorEvent, index: number): Fault {
  const { message, site, places, thrownAt } = event;
  const summary = thrownAt ? `${message}, at ${thrownAt}` : message;
  const effect = withoutFigures(message);
  if (event.crash) return { kind: 'crash', index, summary, effect, site, places, overrun: OVERRUN.exec(message)?.[0] };
  return {
    kind: 'spurious-error',
    index,
    summary: `reported an error where there is none: ${message}`,
    comparison: `an error: ${message}`,
    effect,
  };
}

/** `what` says which bytes these are, as in "wrong frame". */
export function wrongBytes(what: string, expected: Buffer, actual: Buffer, index: number): Fault {
  const comparison = describeDifference(expected, actual);
  return {
    kind: 'wrong-output',
    index,
    summary: `${what}: ${comparison}`,
    comparison,
    effect: effectOf(differenceOf(expected, actual)),
  };
}
