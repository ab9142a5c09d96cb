import type { Step } from '../core/expectation.ts';
import type { ErrorEvent, Fault } from '../core/transcript.ts';

/** An error of another class than `step` asks for. An error without a class suits every step. */
export function errorFault(step: Step, event: ErrorEvent, index: number): Fault | undefined {
  if (step.error === 'any' || event.error === 'any' || step.error === event.error) return undefined;
  return { kind: 'wrong-output', index, summary: `reported a ${event.error} error in place of ${step.error}` };
}

export function missed({ error, why }: Step, index: number): Fault {
  const summary = `reported no ${error === 'any' ? '' : `${error} `}error${why ? `: ${why}` : ''}`;
  // Each rule of a format that goes unenforced is a fault of its own.
  return { kind: 'missed-error', index, summary, site: why };
}

export function unexpected(event: ErrorEvent, index: number): Fault {
  if (event.crash) return { kind: 'crash', index, summary: event.message, site: event.site, places: event.places };
  return { kind: 'spurious-error', index, summary: `reported an error where there is none: ${event.message}` };
}
