import { Command } from 'commander';
import { COMPARING } from '../core/comparing.ts';
import { count } from '../core/difference.ts';
import { Problem } from '../core/problem.ts';
import { EXIT_CODES } from '../core/result.ts';
import { disagreementInWords } from '../report/disagreements/wording.ts';
import { plain } from '../report/plain-text.ts';
import { compareSubjects } from '../run/compare/compare.ts';
import { withDisagreements } from '../run/compare/known.ts';
import { baselineOf } from '../run/run.ts';
import type { Flags } from '../run/settings/settings.ts';
import { NO_BASELINE } from '../store/baseline-file.ts';
import { writeJson } from '../store/json-file.ts';
import { reporterOption, withLoadFlags } from './flags.ts';
import { deliver, runSupervised } from './supervised.ts';

export const compare: Command = withLoadFlags(
  new Command('compare')
    .description('find the inputs on which implementations of one protocol disagree')
    .argument('[subjects...]', 'subject files, or folders of them (default: those in framecheck.config.ts)')
    .option('--seed <n>', 'the same seed gives the same disagreements (default: 1)')
    .option('--effort <n>', 'multiplies the number of cases (default: 1)')
    .option('--jobs <n>', 'has no effect: one search serves all the subjects')
    .option('--time-limit <time>', 'stop the search after this much CPU time (default: 60s, times an effort above 1)')
    .option('--out <dir>', 'where result.json and the disagreements go (default: reports/latest)')
    .option('--title <text>', "the protocol's name, for reports")
    .option('--baseline <file>', 'known disagreements (default: framecheck.baseline.json)')
    .option('--accept', 'list the new disagreements in the baseline, and drop those that are gone')
    .option('--config <file>', 'the config (default: framecheck.config.ts, .mjs or .js)'),
)
  .addOption(reporterOption())
  .addHelpText('after', '\nExample:\n  framecheck compare node.mjs python.mjs java.mjs --reporter compatibility')
  .action(async (files: string[], flags: Flags & { title?: string; accept?: boolean }) => {
    process.env[COMPARING] = '1';
    let old = NO_BASELINE;
    const { result, settings } = await runSupervised(files, { ...flags, jobs: '1' }, ({ subjects, settings, pool }) => {
      old = baselineOf({ ...settings, baselineNamed: settings.baselineNamed && !flags.accept });
      return compareSubjects(subjects, old, settings, pool, flags.title);
    });
    deliver(result, settings, flags);
    process.exitCode = EXIT_CODES[result.verdict];
    if (!flags.accept) return;
    if (!settings || !result.complete) throw new Problem('the run was interrupted, so the baseline is unchanged');
    const baseline = withDisagreements(old, result, disagreementInWords);
    writeJson(settings.baseline, baseline);
    console.log(
      `\nWrote ${plain(settings.baseline)}: it lists ${count(baseline.disagreements?.length ?? 0, 'disagreement')}.`,
    );
    process.exitCode = 0;
  });
