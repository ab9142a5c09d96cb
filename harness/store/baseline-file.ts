import * as z from 'zod';
import { DISAGREEMENT_KINDS } from '../core/disagreement.ts';
import { at, Problem } from '../core/problem.ts';
import { KINDS } from '../core/transcript.ts';
import { readChunks } from './case-file.ts';
import { caseFields, shownEvent } from './case-schema.ts';
import { checkVersion, readJson } from './json-file.ts';
import { oneOf, parse, strict } from './schema.ts';

const entrySchema = strict({
  reason: z.string().trim().min(1),
  assessment: strict({
    cause: z.string().min(1).optional(),
    deviation: z.boolean().optional(),
    clause: z.string().optional(),
    program: z.string().optional(),
  }).optional(),
  kind: oneOf('kind', KINDS),
  check: z.string(),
  habit: z.boolean().optional(),
  ...caseFields,
  actual: z.array(shownEvent),
});

const disagreementSchema = strict({
  reason: z.string().trim().min(1),
  clause: z.string().optional(),
  kind: oneOf('kind', DISAGREEMENT_KINDS),
  ...caseFields,
  groups: z.array(z.array(z.string()).min(1)).min(2),
});

const fileSchema = strict({
  schemaVersion: z.literal(1),
  assessed: z.string().optional(),
  subjects: z.array(
    strict({
      name: z.string(),
      format: z.string(),
      traits: z.record(z.string(), z.string()),
      code: z.array(z.string()).optional(),
      crashingSamples: z.array(z.string()).optional(),
      known: z.array(entrySchema),
    }),
  ),
  disagreements: z.array(disagreementSchema).optional(),
});

/** A case on which some subjects are known to disagree, and who is on each side. */
export type ListedDisagreement = z.infer<typeof disagreementSchema>;

/** A known failure: a case, how it fails, and why that is put up with. */
export type BaselineEntry = z.infer<typeof entrySchema>;
export type Baseline = z.infer<typeof fileSchema>;
export type SubjectBaseline = Baseline['subjects'][number];

export const NO_BASELINE: Baseline = { schemaVersion: 1, subjects: [] };

export function parseBaseline(json: unknown): Baseline {
  checkVersion(json, 1);
  const baseline = parse(fileSchema, json);
  const names = new Set<string>();
  for (const [index, { name, known }] of baseline.subjects.entries()) {
    if (names.has(name)) throw new Problem(`subjects[${index}]: "${name}" is listed twice`);
    names.add(name);
    for (const [position, entry] of known.entries())
      at(`subjects[${index}].known[${position}]`, () => readChunks(entry));
  }
  for (const [index, entry] of baseline.disagreements?.entries() ?? [])
    at(`disagreements[${index}]`, () => readChunks(entry));
  return baseline;
}

export function readBaseline(file: string): Baseline {
  return at(file, () => parseBaseline(readJson(file)));
}
