import type { Options } from '../core/format.ts';
import type { Result } from '../core/result.ts';
import type { Checkable, CheckOptions } from './contract.ts';

/**
 * Runs the checks from a test of any runner. It resolves to the result of a pass, rejects with a `FindingsError` if
 * there are findings, and with another error if the run could not be made. It writes no file.
 */
export async function checkSubject<O = Options, Chunk = Buffer>(
  subject: Checkable<O, Chunk>,
  options: CheckOptions = {},
): Promise<Result> {
  // Every subject file imports this package, and should not pay for the harness.
  const { demandPass, runSubject } = await import('./run-subject.ts');
  return demandPass(await runSubject(subject, options));
}
