import { readdirSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { at, messageOf, Problem } from './problem.ts';

export function isFolder(path: string): boolean {
  return at(path, () => onDisk('read', () => statSync(path).isDirectory()));
}

/** The path itself if it is a file. For a folder, the files below it whose names match, in a fixed order. */
export function filesAt(path: string, pattern: RegExp): string[] {
  if (!isFolder(path)) return [path];
  const entries = at(path, () => onDisk('read', () => readdirSync(path, { withFileTypes: true })));
  return entries
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const inner = join(path, entry.name);
      return entry.isDirectory() ? filesAt(inner, pattern) : pattern.test(entry.name) ? [inner] : [];
    });
}

const REASONS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is a file',
  EEXIST: 'a part of the path is a file',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

/** Runs a file operation, and puts its failure in plain words. */
export function onDisk<T>(verb: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem(`cannot be ${verb}: ${REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`);
  }
}

/** A path relative to the working folder where it lies within it, with forward slashes. */
export function nearPath(file: string): string {
  const near = relative('', file);
  return (near.startsWith(`..${sep}`) || isAbsolute(near) ? resolve(file) : near).split(sep).join('/');
}
