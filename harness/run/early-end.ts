// How a command that ends before its work is done still comes to a result.

import { Problem } from '../core/problem.ts';
import type { Result } from '../core/result.ts';
import { Stopped } from './pool/worker-pool.ts';
import type { Settings } from './settings/settings.ts';
import { conclude } from './verdict.ts';
import { DEFAULT_LIMITS } from './worker/protocol.ts';

/** The result's `error`: the message of a problem, and none for an interrupt. Anything else is a bug, and is rethrown. */
export function errorOf(thrown: unknown): string | undefined {
  if (thrown instanceof Problem) return thrown.message;
  if (thrown instanceof Stopped) return undefined;
  throw thrown;
}

/** An incomplete result without subjects. There are no `settings` if the run ended before they were read. */
export function emptyResult(startedAt: string, error?: string, settings?: Settings): Result {
  const { seed = 1, checks = [], limits = DEFAULT_LIMITS } = settings ?? {};
  return conclude({ startedAt, error, complete: false, seed, checks, limits, subjects: [], findings: [], drift: [] });
}
