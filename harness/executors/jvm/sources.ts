// Finds the source file of a class. A stack or a class file gives only its package and its name.

import { readdirSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { groupBy } from '../../core/group.ts';
import type { Locate } from '../process/transcripts.ts';

/** A search stops after this many entries. */
const MOST_ENTRIES = 100_000;

/** The files with such a name, the shallowest first. Hidden folders and installed packages are left out. */
export function filesUnder(root: string, name: RegExp): string[] {
  const found: string[] = [];
  const folders = [root];
  for (let seen = 0, index = 0; index < folders.length && seen < MOST_ENTRIES; index++) {
    try {
      for (const entry of readdirSync(folders[index], { withFileTypes: true })) {
        const path = join(folders[index], entry.name);
        seen++;
        if (!entry.isDirectory() && name.test(entry.name)) found.push(path);
        else if (entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name)) folders.push(path);
      }
    } catch {
      // A folder that cannot be read has no sources for us.
    }
  }
  return found;
}

/** The project that a folder of classes or a jar was built in, by the layouts of Maven, Gradle and the IDEs. */
export function projectAround(entry: string): string {
  const built = /^(.*)[/\\](target|build|out|bin|classes)([/\\]|$)/;
  let project = entry;
  // Gradle has build/classes/java/main.
  for (let level = 0; level < 2 && built.test(project); level++) {
    const [, outer, name] = built.exec(project) ?? [];
    project = outer;
    if (name !== 'classes' || !/[/\\](target|build)([/\\][^/\\]+)?$/.test(project)) break;
  }
  return project;
}

/** `folders` are searched when a file is first asked for. */
export function locateIn(folders: readonly string[]): Locate {
  let byName: Map<string, string[]> | undefined;
  return (name) => {
    byName ??= groupBy(
      [...new Set(folders.flatMap((folder) => filesUnder(folder, /\.(java|kt|scala|groovy)$/)))],
      (file) => basename(file),
    );
    const namesakes = byName.get(basename(name)) ?? [];
    const exact = namesakes.find((file) => file.endsWith(sep + name.replaceAll('/', sep)));
    // Only Java has to keep a file in the folders of its package.
    return exact ?? (namesakes.length === 1 && !name.endsWith('.java') ? namesakes[0] : undefined);
  };
}
