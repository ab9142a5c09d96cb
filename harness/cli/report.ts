import { dirname } from 'node:path';
import { Command } from 'commander';
import { at, Problem } from '../core/problem.ts';
import { EXIT_CODES, type Result } from '../core/result.ts';
import { compare } from '../report/compare.ts';
import { draw } from '../report/publish.ts';
import { DEFAULT_OUT, reportersIn } from '../run/settings/settings.ts';
import { readResult, resultFileAt } from '../store/result-file.ts';
import { reporterOption } from './flags.ts';

interface ReportFlags {
  out?: string;
  reporter?: string;
  compare?: string;
}

export const report: Command = new Command('report')
  .description('draw reports from a saved result, or compare it with an earlier one')
  .argument('[result]', 'a result file, or its folder', DEFAULT_OUT)
  .addOption(reporterOption('html'))
  .option('--out <dir>', "where the reports go (default: the result's folder)")
  .option('--compare <result>', 'an earlier result: shows what newly fails, is fixed, changed dialect or is slower')
  .addHelpText(
    'after',
    `
The exit code is that of the run which made the result.

Examples:
  framecheck report --reporter html,markdown,badge
  framecheck report new/result.json --compare old/result.json`,
  )
  .action((path: string, flags: ReportFlags) => {
    const reporters = at('--reporter', () => reportersIn(flags.reporter ?? 'html'));
    const saved = readResult(path);
    const result: Result =
      flags.compare === undefined ? saved : { ...saved, comparison: compare(readResult(flags.compare), saved) };
    draw(result, flags.out ?? dirname(resultFileAt(path)), reporters);
    if (result.error !== undefined) throw new Problem(`that run could not be made: ${result.error}`);
    process.exitCode = EXIT_CODES[result.verdict];
  });
