import { Command } from 'commander';
import type { InitFlags } from './init/answers.ts';

export const init: Command = new Command('init')
  .description('find your decoder and samples, and write a subject, a config and a CI workflow')
  .argument('[folder]', 'the project', '.')
  .option('--tests <command>', 'run your tests, and write a subject and samples for each decoder that they feed')
  .option('--time-limit <time>', 'how long those tests may take (default: 10m)')
  .option('--language <name>', 'javascript, java, python, go or rust, in place of a guess')
  .option('--decoder <name>', 'the decoder, as a class, a file or FILE:EXPORT, in place of a search')
  .option('--samples <path>', 'a sample file or a folder of them; may be repeated', (path, paths: string[] = []) => [
    ...paths,
    path,
  ])
  .option('--format <name>', 'the built-in format that the decoder reads, if there is one')
  .option('--pages', 'also write a workflow that publishes a compatibility report to GitHub Pages')
  .option('-y, --yes', 'ask nothing, and take what is found')
  .option('--force', 'write files that are already there, and keep the old ones as .bak')
  .addHelpText(
    'after',
    `
Examples:
  framecheck init --tests "npm test" && framecheck run
  framecheck init --decoder src/wire.ts:FrameDecoder --samples login.pcap`,
  )
  .action(async (folder: string, flags: InitFlags) => (await import('./init/set-up.ts')).setUp(folder, flags));
