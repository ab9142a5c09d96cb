import { dirname, join, relative, resolve } from 'node:path';
import * as z from 'zod';
import { type Disagreement, subjectsOf } from '../core/disagreement.ts';
import { at, isRecord } from '../core/problem.ts';
import type { Result } from '../core/result.ts';
import { readChunks } from './case-file.ts';
import { caseFields } from './case-schema.ts';
import { portable, replayCommand } from './finding-file.ts';
import { checkVersion, readJson, writeJson } from './json-file.ts';
import { parse } from './schema.ts';

// The other fields of a saved disagreement are for people, and a replay works them out anew.
const schema = z.object({
  schemaVersion: z.literal(1),
  /** The module of each subject, relative to this file. */
  modules: z.array(z.object({ subject: z.string(), module: z.string() })).min(2),
  limits: z.object({ timeoutMs: z.number().min(1), memoryMiB: z.int().min(1) }).optional(),
  ...caseFields,
});

export type SavedDisagreement = z.infer<typeof schema>;

/** Nothing if the file holds something else, such as a finding. Modules come back as absolute paths. */
export function readDisagreement(file: string): SavedDisagreement | undefined {
  return at(file, () => {
    const json = readJson(file);
    if (!isRecord(json) || !('modules' in json)) return undefined;
    checkVersion(json, 1);
    const saved = parse(schema, json);
    readChunks(saved);
    return {
      ...saved,
      modules: saved.modules.map((each) => ({ ...each, module: resolve(dirname(file), each.module) })),
    };
  });
}

/** Saves a disagreement in `folder`, and returns it with the command that replays it. */
export function saveDisagreement(
  folder: string,
  disagreement: Disagreement,
  { subjects, limits }: Result,
): Disagreement {
  const file = join(folder, `${disagreement.kind}-${disagreement.id}.json`);
  const modules = subjects
    .filter(({ name }) => subjectsOf(disagreement).includes(name))
    .map((subject) => ({ subject: subject.name, module: portable(relative(folder, subject.file)) }));
  writeJson(file, { schemaVersion: 1, modules, limits, ...disagreement, replay: undefined });
  return { ...disagreement, replay: replayCommand(file) };
}
