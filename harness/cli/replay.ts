import { Command } from 'commander';
import { filesAt } from '../core/files.ts';
import { at, Problem } from '../core/problem.ts';
import { plain } from '../report/plain-text.ts';
import { colorsFor } from '../report/terminal.ts';
import { showFinding } from '../report/terminal-finding.ts';
import { Loader } from '../run/pool/loader.ts';
import { loadSubjectOf, replay as replayOne } from '../run/replay/replay.ts';
import { duration, memorySize } from '../run/settings/quantities.ts';
import type { Flags } from '../run/settings/settings.ts';
import { settle } from '../run/settings/settings.ts';
import { DEFAULT_LIMITS } from '../run/worker/protocol.ts';
import { readDisagreement } from '../store/disagreement-file.ts';
import { readFinding } from '../store/finding-file.ts';
import { withLoadFlags } from './flags.ts';
import { buildProject, withPool } from './supervised.ts';

export const replay: Command = withLoadFlags(
  new Command('replay')
    .description('run saved findings or disagreements again; exits with 1 while any still fails')
    .argument('<findings...>', 'finding files, or folders of them')
    .option('--write-test <file>', 'write the case as a test for node:test, Vitest, pytest or JUnit 5, and exit with 0')
    .option('--subject <file>', 'where the subject is now, or another to try the case on')
    .option(
      '--config <file>',
      'the config, of which only "build" is used (default: framecheck.config.ts, .mjs or .js)',
    ),
)
  .addHelpText('after', '\nExample:\n  framecheck replay reports/latest/findings')
  .action(async (paths: string[], flags: Flags & { subject?: string; writeTest?: string }) => {
    const files = paths.flatMap((path) => filesAt(path, /\.json$/i));
    if (!files.length) throw new Problem(`${paths.join(', ')}: no findings (*.json) there`);
    if (flags.writeTest !== undefined && files.length > 1)
      throw new Problem(`--write-test: a test is written for one finding, and there are ${files.length}`);
    const disagreements = files.flatMap((file) => {
      const saved = readDisagreement(file);
      return saved ? { file, saved } : [];
    });
    const all = files
      .filter((file) => !disagreements.some((each) => each.file === file))
      .map((file) => ({ file, saved: readFinding(file) }));
    if (disagreements.length) {
      if (flags.writeTest !== undefined || flags.subject !== undefined)
        throw new Problem(
          `${disagreements[0].file}: it is a disagreement, and --write-test and --subject take a finding`,
        );
      if (await (await import('./replay-disagreement.ts')).replayDisagreements(disagreements, flags))
        process.exitCode = 1;
      if (!all.length) return;
    }
    const timeoutMs = flags.timeout === undefined ? undefined : at('--timeout', () => duration(flags.timeout));
    const memoryMiB = flags.memory === undefined ? undefined : at('--memory', () => memorySize(flags.memory));
    const paint = colorsFor(process.stdout);
    await withPool(async (pool) => {
      const loader = new Loader(pool);
      await buildProject(await settle([], flags, loader), loader, pool);
      for (const { file, saved } of all) {
        const subject = await loadSubjectOf(file, saved, flags.subject, loader);
        const stored = saved.limits ?? DEFAULT_LIMITS;
        const limits = { timeoutMs: timeoutMs ?? stored.timeoutMs, memoryMiB: memoryMiB ?? stored.memoryMiB };
        if (flags.writeTest !== undefined) {
          await (await import('./write-test.ts')).writeTest(flags.writeTest, file, saved, subject, limits, pool);
          console.log(`Wrote ${plain(flags.writeTest)}. It fails until the fault is mended.`);
          return;
        }
        const finding = await replayOne(file, saved, subject, limits, pool);
        console.log(
          finding
            ? `${showFinding(finding, paint)}\n`
            : `${paint.green('✓')} ${plain(subject.name)} passes the case of ${plain(file)}`,
        );
        if (finding) process.exitCode = 1;
      }
    });
  });
