import { dirname, join, relative, resolve, sep } from 'node:path';
import * as z from 'zod';
import { shellWord } from '../core/files.ts';
import { at } from '../core/problem.ts';
import type { Finding, Result } from '../core/result.ts';
import { KINDS } from '../core/transcript.ts';
import { readChunks } from './case-file.ts';
import { caseFields } from './case-schema.ts';
import { checkVersion, readJson, writeJson } from './json-file.ts';
import { oneOf, parse } from './schema.ts';
import { slugOf } from './slug.ts';

// The other fields of a saved finding are for people, and a replay works them out anew.
const schema = z.object({
  schemaVersion: z.literal(1),
  id: z.string().optional().catch(undefined),
  summary: z.string().optional().catch(undefined),
  subject: z.string(),
  /** The subject's module, relative to the finding's file. */
  module: z.string(),
  format: z.string(),
  check: z.string(),
  kind: oneOf('kind', KINDS),
  limits: z.object({ timeoutMs: z.number().min(1), memoryMiB: z.int().min(1) }).optional(),
  ...caseFields,
});

export type SavedFinding = z.infer<typeof schema>;

export function parseFinding(json: unknown): SavedFinding {
  checkVersion(json, 1);
  const saved = parse(schema, json);
  readChunks(saved);
  return saved;
}

/** `module` comes back as an absolute path. */
export function readFinding(file: string): SavedFinding {
  const saved = at(file, () => parseFinding(readJson(file)));
  return { ...saved, module: resolve(dirname(file), saved.module) };
}

export function portable(path: string): string {
  return path.split(sep).join('/');
}

/** A path as one word of a shell command. */
export function replayCommand(file: string): string {
  const near = relative('', file);
  const path = portable(near.startsWith('..') ? resolve(file) : near).replace(/^-/, './-');
  return `framecheck replay ${shellWord(path)}`;
}

/** Saves a finding in `folder`, and returns it with the command that replays it. */
export function saveFinding(
  folder: string,
  finding: Finding,
  { subjects, limits }: Pick<Result, 'subjects' | 'limits'>,
): Finding {
  const subject = subjects.find(({ name }) => name === finding.subject);
  const file = join(folder, `${slugOf(finding.subject)}-${finding.kind}-${finding.id}.json`);
  const module = portable(relative(folder, subject?.file ?? ''));
  writeJson(file, { schemaVersion: 1, module, format: subject?.format, limits, ...finding, replay: undefined });
  return { ...finding, replay: replayCommand(file) };
}
