// The bytes that one side of a comparison has loaded, under names that are the same on both sides.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { pathWithin, type Trees } from '../../core/earlier-copy.ts';
import { type ClassPathEntry, entriesOn } from '../../executors/jvm/class-files.ts';
import { portable } from '../../store/finding-file.ts';
import type { Inspection } from '../worker/protocol.ts';

/** A module, a program, a class or a resource. One that is a file of the repository is named by its path there. */
export type Artifact = ClassPathEntry;

export interface Loaded extends Omit<Inspection, 'files'> {
  files: Map<string, Artifact>;
  /** What is on the class path. */
  entries: Map<string, Artifact>;
}

export function loadedFrom(inspection: Inspection, { copy, built, today }: Trees): Loaded {
  const files = inspection.files.filter(existsSync).map((given): [string, Artifact] => {
    const file = realpathSync(given);
    const name = portable(pathWithin(copy, file) ?? pathWithin(built, file) ?? pathWithin(today, file) ?? file);
    const bytes = (): Buffer => readFileSync(file);
    return [name, { name, file, bytes, digest: () => createHash('sha256').update(bytes()).digest('hex') }];
  });
  return { ...inspection, files: new Map(files), entries: entriesOn(inspection.classes?.path ?? []) };
}

export function areSame(ours: Artifact, theirs: Artifact | undefined): boolean {
  return theirs !== undefined && (ours.file === theirs.file || ours.digest() === theirs.digest());
}
