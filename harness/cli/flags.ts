import { type Command, Option } from 'commander';
import { CHECKS } from '../core/check-names.ts';
import { REPORTERS } from '../core/reporter-names.ts';

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function reporterOption(fallback = 'terminal'): Option {
  return new Option('--reporter <list>', `any of ${REPORTERS.join(', ')} (default: ${fallback})`);
}

export function shardOption(): Option {
  return new Option('--shard <i/n>', 'do the ith of n shares of the work; framecheck merge joins them');
}

/** The flags of every verb that loads subjects. */
export function withLoadFlags(command: Command): Command {
  return command
    .option('--build <command>', 'a shell command that builds the project first, and the base of --against git:REV')
    .option('--timeout <time>', 'how long a subject may make no progress before it is a hang (default: 2s)')
    .option('--memory <size>', 'how much memory a subject may take (default: 512MiB)');
}

/** The flags of the verbs that run subjects. Their values are checked with the config's, in one place. */
export function withSubjectFlags(command: Command): Command {
  return withLoadFlags(
    command
      .argument('[subjects...]', 'subject files, or folders of them (default: those in framecheck.config.ts)')
      .option('--seed <n>', 'the same seed gives the same findings (default: 1)')
      .option('--jobs <n>', 'worker processes (default: one for each core)')
      .option('--out <dir>', 'where result.json and the findings go (default: reports/latest)')
      .option('--vectors <path>', 'a file or folder of your own vectors; may be repeated', collect)
      .option('--coverage', 'report the lines of the subjects that no case executed')
      .option('--baseline <file>', 'known failures and traits (default: framecheck.baseline.json)')
      .option('--config <file>', 'the config (default: framecheck.config.ts, .mjs or .js)'),
  );
}

export function withRunFlags(command: Command): Command {
  return withSubjectFlags(command)
    .option('--checks <list>', `which of ${CHECKS.join(', ')} to run (default: all)`)
    .option('--against <git:REV|file>', 'also report whatever differs from that version of the subjects')
    .option('--effort <n>', 'multiplies the number of cases: 0.2 for a glance, 20 overnight (default: 1)')
    .option(
      '--time-limit <time>',
      'stop the checks of a subject after this much CPU time (default: 60s, times an effort above 1)',
    )
    .option('--regressions <path>', 'a file or folder of saved findings to replay; may be repeated', collect);
}
