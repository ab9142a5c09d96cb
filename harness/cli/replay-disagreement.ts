import { relative } from 'node:path';
import { COMPARING } from '../core/comparing.ts';
import { at, unknown } from '../core/problem.ts';
import { showDisagreement } from '../report/disagreements/terminal.ts';
import { plain } from '../report/plain-text.ts';
import { colorsFor } from '../report/terminal.ts';
import { showCase } from '../run/compare/compare.ts';
import { Loader } from '../run/pool/loader.ts';
import { type Flags, settle } from '../run/settings/settings.ts';
import type { SavedDisagreement } from '../store/disagreement-file.ts';
import { buildProject, withPool } from './supervised.ts';

/** Gives each saved case to its subjects as they are now. Returns whether they still disagree on any. */
export async function replayDisagreements(
  all: readonly { file: string; saved: SavedDisagreement }[],
  flags: Flags,
): Promise<boolean> {
  const paint = colorsFor(process.stdout);
  let disagree = false;
  process.env[COMPARING] = '1';
  await withPool(async (pool) => {
    const loader = new Loader(pool);
    const settings = await settle([], flags, loader);
    await buildProject(settings, loader, pool);
    for (const { file, saved } of all) {
      const loaded = await loader.subjects(saved.modules.map(({ module }) => relative('', module)));
      const subjects = saved.modules.map(({ subject }) =>
        at(`${file}: modules`, () => {
          const names = loaded.map(({ name }) => name);
          if (!names.includes(subject)) throw unknown('subject', subject, names);
          return loaded[names.indexOf(subject)];
        }),
      );
      const limits = flags.timeout || flags.memory ? settings.limits : (saved.limits ?? settings.limits);
      const now = await showCase(subjects, saved, { pool, limits, effort: 1 });
      disagree ||= now.groups.length > 1;
      console.log(
        now.groups.length > 1
          ? `${showDisagreement(now, paint)}\n`
          : `${paint.green('✓')} the subjects agree on the case of ${plain(file)}`,
      );
    }
  });
  delete process.env[COMPARING];
  return disagree;
}
