import { basename } from 'node:path';
import { describe, test } from 'vitest';
import type { Options } from '../core/format.ts';
import { isRecord } from '../core/problem.ts';
import { plain } from '../report/plain-text.ts';
import { ranNoCase } from '../run/verdict.ts';
import type { Checkable, CheckOptions } from './contract.ts';
import { demandPass, fileOf, runSubject, settingsFor } from './run-subject.ts';

/** A subject that hangs is a finding long before this. */
const TEST_TIMEOUT_MS = 3_600_000;

/** Registers a test for each check. One that has nothing to suit the subject is skipped, unless that is so of all. */
export function testSubject<O = Options, Chunk = Buffer>(
  subject: Checkable<O, Chunk>,
  options: CheckOptions = {},
): void {
  const { checks } = settingsFor(options);
  const file = fileOf(subject);
  const name = file === undefined ? String((isRecord(subject) && subject.name) || 'subject') : basename(file);
  let skipped = 0;
  describe(plain(name), () => {
    for (const check of checks) {
      test(check, { timeout: TEST_TIMEOUT_MS }, async ({ skip }) => {
        const result = await runSubject(subject, { ...options, checks: [check] });
        if (ranNoCase(result) && ++skipped < checks.length) skip('no case suits the subject');
        demandPass(result);
      });
    }
  });
}
