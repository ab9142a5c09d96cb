#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { VERSION } from '../core/package.ts';
import { Problem } from '../core/problem.ts';
import { plain } from '../report/plain-text.ts';
import { Stopped } from '../run/pool/worker-pool.ts';

const VERBS: Readonly<Record<string, () => Promise<Command>>> = {
  init: async () => (await import('./init.ts')).init,
  run: async () => (await import('./run.ts')).run,
  record: async () => (await import('./record.ts')).record,
  fuzz: async () => (await import('./fuzz.ts')).fuzz,
  compare: async () => (await import('./compare.ts')).compare,
  bench: async () => (await import('./bench.ts')).bench,
  replay: async () => (await import('./replay.ts')).replay,
  baseline: async () => (await import('./baseline.ts')).baseline,
  report: async () => (await import('./report.ts')).report,
  merge: async () => (await import('./merge.ts')).merge,
  list: async () => (await import('./list.ts')).list,
  vectors: async () => (await import('./vectors.ts')).vectors,
};

const program = new Command('framecheck')
  .description('Checks that framers and codecs stay right however their input is cut.')
  .version(VERSION)
  .addHelpText(
    'after',
    '\nExit codes: 0 nothing unexpected, 1 findings, 2 the run could not be made.\nEach verb has its own --help, with an example.',
  );

// A reader such as `head` may leave early. The exit code still tells the verdict.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

async function main(): Promise<void> {
  // Where the verb is plain, no other is loaded.
  const [, , typed = ''] = process.argv;
  for (const load of Object.hasOwn(VERBS, typed) ? [VERBS[typed]] : Object.values(VERBS))
    program.addCommand(await load());
  for (const command of [program, ...program.commands]) command.exitOverride();
  await program.parseAsync();
}

/** The file that starts the bundle awaits this. */
export const done: Promise<void> = main().catch((error: unknown) => {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
  if (error instanceof Problem) console.error(`framecheck: ${plain(error.message)}`);
  else if (error instanceof Stopped) console.error('framecheck: interrupted');
  else if (!(error instanceof CommanderError)) console.error('framecheck: this is a bug in framecheck:', error);
});
