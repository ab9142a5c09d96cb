import { Command } from 'commander';
import type { Result } from '../core/result.ts';
import { EXIT_CODES } from '../core/result.ts';
import { baselineOf, runChecks } from '../run/run.ts';
import type { Flags } from '../run/settings/settings.ts';
import { reporterOption, shardOption, withRunFlags } from './flags.ts';
import type { Setup } from './supervised.ts';
import { deliver, runSupervised } from './supervised.ts';

export const run: Command = withRunFlags(new Command('run').description('check subjects, and compare them'))
  .option('--changed', 'with --against git:REV, run only the subjects whose code or samples differ')
  .option('--watch', 'run again whenever a file of a subject changes')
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
  .action(async (files: string[], flags: Flags & { watch?: boolean }) => {
    const work = ({ subjects, settings, pool, progress }: Setup): Promise<Result> =>
      runChecks(subjects, baselineOf(settings), settings, pool, progress);
    if (flags.watch) return (await import('./watch.ts')).watch(files, flags, work);
    const { result, settings } = await runSupervised(files, flags, work);
    deliver(result, settings, flags);
    process.exitCode = EXIT_CODES[result.verdict];
  });
