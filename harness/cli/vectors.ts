import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Command } from 'commander';
import { count } from '../core/difference.ts';
import { filesAt, onDisk } from '../core/files.ts';
import { groupBy } from '../core/group.ts';
import { at, Problem } from '../core/problem.ts';
import type { Vector } from '../core/vector.ts';
import { plain } from '../report/plain-text.ts';
import { writeAtomically } from '../store/json-file.ts';
import {
  BUILT_IN_VECTORS,
  builtInVectors,
  readVectors,
  refuseRepeatedIds,
  vectorFilesAt,
} from '../store/vector-file.ts';
import { add } from './vectors-add.ts';

const MOST_FLAWS = 50;

const validate = new Command('validate')
  .description("check vector files: their form, their options, and their results against the format's model")
  .argument('<paths...>', 'vector files, or folders of them')
  .addHelpText('after', '\nExample:\n  framecheck vectors validate test/vectors')
  .exitOverride()
  .action(async (paths: string[]) => {
    const { reviewVector } = await import('../sources/checks/vector-review.ts');
    const flaws = new Set<string>();
    const noting = <T>(work: () => T): T | undefined => {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        flaws.add(error.message);
        return undefined;
      }
    };
    const files = [...new Set(paths.flatMap(vectorFilesAt))];
    const all: Vector[] = files.flatMap((file) => noting(() => readVectors(file)) ?? []);
    const custom = new Set(
      all.filter((vector) => noting(() => reviewVector(vector)) === false).map(({ format }) => format),
    );
    for (const [format, own] of groupBy(all, (vector) => vector.format)) {
      noting(() => refuseRepeatedIds(own));
      const taken = new Set(builtInVectors(format).map(({ id }) => id));
      const shared = own.filter(({ id }) => taken.has(id)).length;
      if (shared)
        console.log(
          `note: ${plain(format)}: ${count(shared, 'id')} as in the built-in vectors, which --vectors refuses`,
        );
    }
    for (const format of custom)
      console.log(`note: "${plain(format)}" is no built-in format, so only the form of its vectors is checked`);
    for (const flaw of [...flaws].slice(0, MOST_FLAWS)) console.error(plain(flaw));
    if (flaws.size) throw new Problem(`${count(flaws.size, 'flaw')} in ${count(files.length, 'file')}`);
    console.log(`Valid: ${count(all.length, 'vector')} in ${count(files.length, 'file')}.`);
  });

const exportAll = new Command('export')
  .description('copy the built-in vectors and their JSON Schema, for use in other languages')
  .argument('<folder>', 'where they go')
  .option('--force', 'replace files that differ from ours')
  .addHelpText('after', '\nExample:\n  framecheck vectors export testdata/framecheck')
  .exitOverride()
  .action((folder: string, { force }: { force?: boolean }) => {
    const copies = filesAt(BUILT_IN_VECTORS, /\.json$/).map((file) => ({
      to: join(folder, basename(file)),
      bytes: readFileSync(file),
    }));
    const differs = ({ to, bytes }: (typeof copies)[number]): boolean =>
      existsSync(to) && !at(to, () => onDisk('read', () => readFileSync(to))).equals(bytes);
    const taken = force ? undefined : copies.find(differs);
    if (taken) throw new Problem(`${taken.to}: it is already there, and differs. Name another folder, or add --force.`);
    for (const { to, bytes } of copies) writeAtomically(to, bytes);
    console.log(`Wrote ${count(copies.length - 1, 'vector file')} and schema.json to ${plain(folder)}.`);
  });

export const vectors: Command = new Command('vectors')
  .description('validate, export and add golden vectors')
  .addCommand(validate)
  .addCommand(exportAll)
  .addCommand(add);
