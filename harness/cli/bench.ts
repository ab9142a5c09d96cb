import { Command } from 'commander';
import { at } from '../core/problem.ts';
import { EXIT_CODES } from '../core/result.ts';
import { ProgressLine } from '../report/progress.ts';
import { selectWorkloads, WORKLOADS } from '../run/bench/names.ts';
import { duration } from '../run/settings/quantities.ts';
import type { Flags } from '../run/settings/settings.ts';
import { reporterOption, withLoadFlags } from './flags.ts';
import { deliver, runSupervised } from './supervised.ts';

interface BenchFlags extends Flags {
  time?: string;
  workloads?: string;
}

export const bench: Command = withLoadFlags(
  new Command('bench').description('measure subjects, and hold them to budgets'),
)
  .argument('[subjects...]', 'subject files, or folders of them (default: those in framecheck.config.ts)')
  .option('--time <time>', 'how long each subject runs on each workload (default: 500ms)')
  .option('--workloads <list>', 'names, or words of names, such as decode-small-1460, encode or 64k (default: all)')
  .option('--out <dir>', 'where result.json goes (default: reports/latest)')
  .option('--config <file>', 'the config, with the budgets (default: framecheck.config.ts, .mjs or .js)')
  .addOption(reporterOption())
  .addHelpText('after', '\nExample:\n  framecheck bench new.mjs old.mjs --workloads decode-small --time 2s')
  .action(async (files: string[], flags: BenchFlags) => {
    const { result, settings } = await runSupervised(
      files,
      flags,
      async ({ subjects, settings, pool }) => {
        const ms = at('--time', () => duration(flags.time ?? '500ms'));
        const workloads = at('--workloads', () => selectWorkloads(flags.workloads ?? WORKLOADS));
        const { Benchmark } = await import('../run/bench/benchmark.ts');
        const line = new ProgressLine();
        try {
          return await new Benchmark(subjects, settings, pool, {
            ms,
            workloads,
            onStep: (text) => line.draw(text),
          }).run();
        } finally {
          line.clear();
        }
      },
      { timed: true },
    );
    deliver(result, settings, flags);
    process.exitCode = EXIT_CODES[result.verdict];
  });
