import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Command } from 'commander';
import { count } from '../core/difference.ts';
import { filesAt } from '../core/files.ts';
import { at, Problem } from '../core/problem.ts';
import { EXIT_CODES, type Result } from '../core/result.ts';
import { plain } from '../report/plain-text.ts';
import { emptyResult } from '../run/early-end.ts';
import { DEFAULT_OUT, reportersIn } from '../run/settings/settings.ts';
import { mergeShards } from '../run/shard/merge.ts';
import { validateShards } from '../run/shard/validate.ts';
import { Corpus, mergeCorpora } from '../store/corpus.ts';
import { RESULT_FILE, readResult } from '../store/result-file.ts';
import { collect, reporterOption } from './flags.ts';
import { deliver } from './supervised.ts';

interface MergeFlags {
  out: string;
  reporter?: string;
  corpus?: string[];
}

function resultFilesAt(path: string): string[] {
  const own = join(path, RESULT_FILE);
  const files = existsSync(own) ? [own] : filesAt(path, /^result\.json$/);
  if (!files.length) throw new Problem(`${path}: there is no ${RESULT_FILE} in it, so a shard is missing`);
  return files;
}

function joinCorpora(roots: readonly string[], target: string): void {
  const added = count(mergeCorpora(roots, target), 'case');
  console.error(`Added ${added} to the corpus in ${plain(target)}.`);
}

function merged(paths: readonly string[], { out, corpus = [] }: MergeFlags): Result {
  const files = paths.flatMap(resultFilesAt);
  const result = mergeShards(validateShards(files.map((file) => ({ file, result: readResult(file) }))));
  const roots = [...files.map((file) => join(dirname(file), 'corpus')).filter((root) => existsSync(root)), ...corpus];
  if (!roots.length) return result;
  const target = join(out, 'corpus');
  joinCorpora(roots, target);
  for (const { name, fuzz } of result.subjects) if (fuzz) fuzz.corpus = Corpus.of(target, name).read().entries.length;
  return result;
}

export const merge: Command = new Command('merge')
  .description('join the results and corpora of shards')
  .argument('[shards...]', "the shards' result files or output folders, or a folder that holds those")
  .option('--out <dir>', 'where the merged result, findings and corpus go', DEFAULT_OUT)
  .option('--corpus <dir>', 'another corpus to join; may be repeated', collect)
  .addOption(reporterOption())
  .addHelpText(
    'after',
    '\nExamples:\n  framecheck merge shards --reporter html,junit\n  framecheck merge --corpus laptop/corpus --corpus ci/corpus',
  )
  .action((paths: string[], flags: MergeFlags) => {
    const { out, corpus } = flags;
    const reporters = at('--reporter', () => reportersIn(flags.reporter ?? 'terminal'));
    if (!paths.length && corpus) return joinCorpora(corpus, join(out, 'corpus'));
    if (!paths.length) throw new Problem("no shards. Name the shards' result files or output folders.");
    const target = resolve(out, RESULT_FILE);
    if (
      paths.some((path) => existsSync(path) && filesAt(path, /^result\.json$/).some((file) => resolve(file) === target))
    )
      throw new Problem(
        `--out: ${join(out, RESULT_FILE)} is one of the results to merge, and would be overwritten. Name another folder.`,
      );
    let result: Result;
    try {
      result = merged(paths, flags);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      // The error goes on disk too, in place of whatever pass an earlier merge left there.
      result = emptyResult(new Date().toISOString(), error.message);
    }
    deliver(result, { out, reporters }, flags);
    process.exitCode = EXIT_CODES[result.verdict];
  });
