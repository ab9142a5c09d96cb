#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { VERSION } from '../core/package.ts';
import { Problem } from '../core/problem.ts';
import { plain } from '../report/plain-text.ts';
import { Stopped } from '../run/pool/worker-pool.ts';
import { baseline } from './baseline.ts';
import { bench } from './bench.ts';
import { fuzz } from './fuzz.ts';
import { init } from './init.ts';
import { list } from './list.ts';
import { merge } from './merge.ts';
import { record } from './record.ts';
import { replay } from './replay.ts';
import { report } from './report.ts';
import { run } from './run.ts';
import { vectors } from './vectors.ts';

const program = new Command('framecheck')
  .description('Checks that framers and codecs stay right however their input is cut.')
  .version(VERSION)
  .addHelpText(
    'after',
    '\nExit codes: 0 nothing unexpected, 1 findings, 2 the run could not be made.\nEach verb has its own --help, with an example.',
  );
for (const verb of [init, run, record, fuzz, bench, replay, baseline, report, merge, list, vectors])
  program.addCommand(verb);
for (const command of [program, ...program.commands]) command.exitOverride();

// A reader such as `head` may leave early. The exit code still tells the verdict.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
  if (error instanceof Problem) console.error(`framecheck: ${plain(error.message)}`);
  else if (error instanceof Stopped) console.error('framecheck: interrupted');
  else if (!(error instanceof CommanderError)) console.error('framecheck: this is a bug in framecheck:', error);
}
