import { Command } from 'commander';
import { count } from '../core/difference.ts';
import { Problem } from '../core/problem.ts';
import { plain } from '../report/plain-text.ts';
import { mishapOf } from '../report/wording.ts';
import { updated } from '../run/baseline/known.ts';
import { allPresent, baselineOf, runChecks } from '../run/run.ts';
import type { Flags } from '../run/settings/settings.ts';
import { NO_BASELINE } from '../store/baseline-file.ts';
import { writeJson } from '../store/json-file.ts';
import { withRunFlags } from './flags.ts';
import { deliver, runSupervised } from './supervised.ts';

export const baseline: Command = withRunFlags(
  new Command('baseline').description("accept today's findings and traits as known"),
)
  .option('--reason <text>', "why the new entries are accepted (default: each finding's summary)")
  .addHelpText('after', `\nExample:\n  framecheck baseline subject.mjs --reason "upstream fix is pending"`)
  .action(async (files: string[], flags: Flags & { reason?: string }) => {
    if (flags.reason?.trim() === '') throw new Problem('--reason: must not be empty');
    let whole = false;
    let old = NO_BASELINE;
    const { result, settings } = await runSupervised(files, flags, ({ subjects, settings, pool, progress }) => {
      whole = allPresent(subjects, settings);
      old = baselineOf({ ...settings, baselineNamed: false });
      return runChecks(subjects, old, settings, pool, progress);
    });
    deliver(result, settings, flags);
    if (!settings || !result.complete) throw new Problem('the run was interrupted, so the baseline is unchanged');
    if (result.verdict === 'incomplete') throw new Problem(`${mishapOf(result)} The baseline is unchanged.`);
    writeJson(settings.baseline, updated(old, result, whole, flags.reason));
    const fresh = result.findings.filter(({ known }) => known === undefined);
    const added = fresh.filter(({ reproducible }) => reproducible).length;
    const removed = result.drift.filter(({ type }) => type === 'stale').length;
    console.log(`\nWrote ${plain(settings.baseline)}: ${count(added, 'known failure')} added, ${removed} removed.`);
    if (added < fresh.length) {
      console.log(`${count(fresh.length - added, 'finding')} could not be reproduced, and so cannot be listed.`);
      process.exitCode = 1;
    }
  });
