import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { VERSION } from '../../core/package.ts';
import type { Part, Shard } from '../../core/result.ts';
import type { Baseline } from '../../store/baseline-file.ts';
import type { Share } from '../settings/quantities.ts';
import type { Settings } from '../settings/settings.ts';
import type { Assignment } from '../supervisor/assignment.ts';
import { vectorsIn } from '../supervisor/assignment.ts';

/** Whether unit `unit` of the run's `subject`th subject falls to this shard. Unit 0 decides its owner. */
export function fallsTo({ index, count }: Share, subject: number, unit: number): boolean {
  return (subject + unit) % count === index - 1;
}

function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 12);
}

/** Returns what marks a result with its parts as this shard's, or with nothing if the run is not sharded. */
export function shardMark(
  settings: Settings,
  assignments: readonly Assignment[],
  baseline: Baseline,
  terms: Record<string, string>,
): (parts: Part[]) => Shard | undefined {
  const { shard, seed, limits } = settings;
  if (!shard) return () => undefined;
  const subjects = assignments.map(({ subject }) => subject);
  // Line ends may differ between two checkouts of one commit.
  const source = (file: string): string => digest(readFileSync(file, 'latin1').replaceAll('\r', ''));
  const sources = new Map([...new Set(subjects.map(({ file }) => file))].map((file) => [file, source(file)]));
  const plan = {
    ...terms,
    'version of framecheck': VERSION,
    seed: String(seed),
    limits: `${limits.timeoutMs} ms, ${limits.memoryMiB} MiB`,
    subjects: digest(subjects.map(({ name, version, absent }) => [name, version, absent !== undefined])),
    'subject files': digest([...sources.values()]),
    vectors: digest(
      vectorsIn(assignments).map(({ file: _, input, ...rest }) =>
        digest([rest, createHash('sha256').update(input).digest('hex')]),
      ),
    ),
    baseline: digest(baseline),
  };
  return (parts) => ({ ...shard, plan, subjects: subjects.map(({ name }) => name), parts });
}
