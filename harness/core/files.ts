import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { at, messageOf, Problem } from './problem.ts';

export function isFolder(path: string): boolean {
  return at(path, () => onDisk('read', () => statSync(path).isDirectory()));
}

/** Whatever cannot be looked at is no file. */
export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** The folder and those above it, the nearest first. */
export function foldersFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersFrom(dirname(folder))];
}

/** The same, up to the root of its repository. */
export function foldersInRepository(folder: string): string[] {
  const all = foldersFrom(folder);
  return all.slice(0, all.findIndex((each) => existsSync(join(each, '.git'))) + 1 || undefined);
}

/** The file of this name in the folder, or in the nearest above it that has one. */
export function nearestFile(name: string, folder: string): string | undefined {
  return foldersFrom(folder)
    .map((each) => join(each, name))
    .find(existsSync);
}

/** A word as a POSIX shell has to be given it. */
export const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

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
