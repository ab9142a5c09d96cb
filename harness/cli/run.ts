import { Command } from 'commander';
import { EXIT_CODES } from '../core/result.ts';
import { baselineOf, runChecks } from '../run/run.ts';
import type { Flags } from '../run/settings/settings.ts';
import { reporterOption, shardOption, withRunFlags } from './flags.ts';
import { deliver, runSupervised } from './supervised.ts';

export const run: Command = withRunFlags(new Command('run').description('check subjects, and compare them'))
  .addOption(shardOption())
  .addOption(reporterOption())
  .addHelpText(
    'after',
    `
A subject is a module such as:
  import split2 from 'split2';
  export default { name: 'split2', format: 'line', decoder: () => split2() };

Examples:
  framecheck run subject.mjs
  framecheck run subjects/ --checks vectors,segmentation --seed 7`,
  )
  .action(async (files: string[], flags: Flags) => {
    const { result, settings } = await runSupervised(files, flags, ({ subjects, settings, pool, progress }) =>
      runChecks(subjects, baselineOf(settings), settings, pool, progress),
    );
    deliver(result, settings, flags);
    process.exitCode = EXIT_CODES[result.verdict];
  });
