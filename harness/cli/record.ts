import { Command } from 'commander';
import { count } from '../core/difference.ts';
import { Problem } from '../core/problem.ts';
import { plain } from '../report/plain-text.ts';
import { Loader } from '../run/pool/loader.ts';
import type { Recorded } from '../run/recording/record.ts';
import { recordSubject } from '../run/recording/record.ts';
import type { Flags } from '../run/settings/settings.ts';
import { settle } from '../run/settings/settings.ts';
import { assignmentsFor } from '../run/supervisor/assignment.ts';
import { NO_BASELINE } from '../store/baseline-file.ts';
import { RECORDINGS } from '../store/recording-file.ts';
import { withLoadFlags } from './flags.ts';
import { buildProject, withPool } from './supervised.ts';

function inWords({ file, total, added, changed, dropped, reach, notes }: Recorded): string[] {
  const named = (ids: readonly string[]): string => `${ids.slice(0, 5).join(', ')}${ids.length > 5 ? ', …' : ''}`;
  const news = [
    added && added < total && `${added} added`,
    changed.length && `${count(changed.length, 'result')} changed (${named(changed)})`,
    dropped.length && `${dropped.length} dropped, whose options it no longer takes (${named(dropped)})`,
  ].filter(Boolean);
  return [
    `${file}: ${[count(total, 'vector'), ...(news.length || added ? news : ['unchanged'])].join(', ')}`,
    ...(reach ? [`  they reach ${reach.reached} of ${reach.total} branches`] : []),
    ...notes.map((note) => `  note: ${note}`),
  ];
}

/** Records each subject in turn. One that cannot be recorded does not stop the others. */
export async function recordAll(files: readonly string[], flags: Flags & { more?: boolean }): Promise<void> {
  await withPool(async (pool) => {
    pool.instruments = true;
    const loader = new Loader(pool);
    const settings = await settle(files, flags, loader);
    if (!settings.sources.length)
      throw new Problem('no subjects. Name a subject file, or list some in framecheck.config.ts.');
    await buildProject(settings, loader, pool);
    const subjects = await loader.subjects(settings.sources, settings.limits.memoryMiB);
    loader.close();
    const refusals: string[] = [];
    for (const assignment of await assignmentsFor(subjects, NO_BASELINE, settings, pool)) {
      const { subject } = assignment;
      try {
        if (subject.absent !== undefined) throw new Problem(subject.absent);
        const done = await recordSubject(assignment, flags.more ?? false);
        console.log(inWords(done).map(plain).join('\n'));
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        refusals.push(`"${subject.name}" was not recorded: ${error.message}`);
      }
    }
    for (const refusal of refusals.slice(0, -1)) console.error(`framecheck: ${plain(refusal)}`);
    if (refusals.length) throw new Problem(refusals.at(-1));
  });
}

export const record: Command = withLoadFlags(
  new Command('record')
    .description("store today's behaviour as vectors, which run replays")
    .argument('[subjects...]', 'subject files, or folders of them (default: those in framecheck.config.ts)')
    .option('--more', 'also add inputs for whatever an existing recording does not cover')
    .option('--seed <n>', 'the same seed gives the same inputs (default: 1)')
    .option('--effort <n>', 'multiplies the number of inputs that are tried (default: 1)')
    .option('--config <file>', 'the config (default: framecheck.config.ts, .mjs or .js)'),
)
  .addHelpText('after', `\nExample:\n  framecheck record subject.mjs && git add ${RECORDINGS}`)
  .action(recordAll);
