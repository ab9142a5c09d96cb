// Tries drafts of a subject in a worker, to choose among them and to learn the traits.

import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathWithin } from '../../core/earlier-copy.ts';
import { nearPath, onDisk } from '../../core/files.ts';
import { PACKAGE_ROOT } from '../../core/package.ts';
import { at, Problem } from '../../core/problem.ts';
import { Loader } from '../../run/pool/loader.ts';
import { Meter, Session } from '../../run/pool/session.ts';
import type { WorkerPool } from '../../run/pool/worker-pool.ts';
import type { SubjectInfo } from '../../run/worker/protocol.ts';
import { DEFAULT_LIMITS } from '../../run/worker/protocol.ts';
import { withPool } from '../supervised.ts';
import type { Answers } from './answers.ts';
import { pathFrom } from './project.ts';
import { type Draft, subjectName, subjectText } from './subject-text.ts';

export interface Trial {
  draft: Draft;
  /** Why it showed nothing. */
  failure?: string;
  notes: string[];
  /** It loads the output of a build, or it could not be loaded. */
  needsBuilding?: boolean;
}

const MOST_DECODERS = 4;

async function probe(draft: Draft, subject: SubjectInfo, pool: WorkerPool): Promise<Trial> {
  const opening = { subject, vectors: [], effort: 1 };
  const session = new Session({ pool, limits: DEFAULT_LIMITS, meter: new Meter(), opening });
  const outcome = await session.ask('probe', { checks: ['segmentation'] }).finally(() => session.close());
  if (outcome.death) return { draft, failure: `it ${outcome.death.fault.summary}`, notes: [] };
  const { profile, unusable, shared, notes = [] } = outcome.reply;
  if (unusable) return { draft, failure: unusable, notes };
  if (shared) return { draft, notes: ['Its instances share state, so its traits could not be probed.'] };
  const traits = Object.fromEntries(Object.entries(profile.shown).map(([name, { value }]) => [name, value]));
  return { draft: { ...draft, traits }, notes };
}

/** The draft is written where the subject will be, so that its imports mean the same. */
async function attempt(draft: Draft, folder: string, pool: WorkerPool): Promise<Trial> {
  const file = join(folder, `.draft-${randomUUID()}.ts`);
  at(nearPath(folder), () =>
    onDisk('written', () => {
      mkdirSync(folder, { recursive: true });
      writeFileSync(file, subjectText(draft, folder), { flag: 'wx' });
    }),
  );
  try {
    const [{ inspection, ...subject }] = await new Loader(pool).inspect(nearPath(file));
    const own = inspection?.files.filter(
      (each) => !each.includes('node_modules') && !pathWithin(join(PACKAGE_ROOT, 'dist'), each),
    );
    const needsBuilding = own?.some((each) => /(^|\/)(dist|build|out|generated)\//.test(pathFrom(folder, each)));
    return { ...(await probe(draft, subject, pool)), needsBuilding };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const failure = error.message
      .replace(`${nearPath(file)}: `, '')
      .replaceAll(basename(file), `${subjectName(draft.decoder)}.ts`);
    return { draft, failure, notes: [], needsBuilding: true };
  } finally {
    rmSync(file, { force: true });
  }
}

function draftsOf({ decoders, samples, format }: Answers): Draft[] {
  const sides = samples.some(({ directions }) => directions.length > 1) ? [0, -1] : [0];
  return decoders.slice(0, MOST_DECODERS).flatMap((decoder) =>
    sides.map((side) => ({
      decoder,
      format,
      samples: samples.map(({ file, directions }) => ({ file, ...directions.at(side) })),
    })),
  );
}

/** The first draft that takes every sample, or else the one with the least against it. */
export async function bestTrial(answers: Answers, folder: string): Promise<Trial> {
  const drafts = draftsOf(answers);
  if (!answers.samples.length && !answers.format)
    return { draft: drafts[0], failure: 'it has no samples to decode, and no format.', notes: [] };
  return withPool(async (pool) => {
    // Only a worker that instruments modules knows which it has loaded.
    pool.instruments = true;
    const trials: Trial[] = [];
    for (const draft of drafts) {
      const trial = await attempt(draft, folder, pool);
      if (!trial.failure && !trial.notes.length) return trial;
      trials.push(trial);
    }
    return trials.filter(({ failure }) => !failure).sort((a, b) => a.notes.length - b.notes.length)[0] ?? trials[0];
  });
}
