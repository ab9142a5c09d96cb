import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { onDisk } from '../store/json-file.ts';
import { at } from './problem.ts';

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
