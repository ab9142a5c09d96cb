import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { asBuilt, todays } from '../../core/earlier-copy.ts';
import { nearPath } from '../../core/files.ts';
import { Problem } from '../../core/problem.ts';
import { cachedFolder } from '../../core/user-cache.ts';
import { flagsLike, javac } from './javac.ts';
import { filesUnder, projectAround } from './sources.ts';

export const COPY_JARS = 'With Maven: mvn compile dependency:copy-dependencies';

export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

function expanded(entry: string): string[] {
  const wild = /^\*(\.jar)?$/.test(basename(entry));
  const path = wild ? dirname(entry) : entry;
  if (!existsSync(path)) throw new Problem(`${nearPath(path)} is not there. Build the project first. ${COPY_JARS}`);
  if (!wild) return [asBuilt(path)];
  return readdirSync(path)
    .filter((name) => /\.jar$/i.test(name))
    .sort()
    .map((name) => asBuilt(join(path, name)));
}

/** Changes when any class or jar on the path does. */
export function fingerprintOf(classPath: readonly string[]): string[] {
  return classPath
    .flatMap((entry) => (isFolder(entry) ? [entry, ...filesUnder(entry, /\.class$/)] : [entry]))
    .map((file) => (isFolder(file) ? file : `${file} ${statSync(file).size} ${statSync(file).mtimeMs}`));
}

/** A revision that was not built has sources but no classes. They are compiled against today's, which also stand in for generated ones. */
async function earlierClasses(folders: readonly string[], today: readonly string[]): Promise<string> {
  const roots = [...new Set(folders.map((folder) => join(projectAround(folder), 'src/main/java')))].filter(isFolder);
  const sources = roots.flatMap((root) => filesUnder(root, /(?<!module-info)\.java$/));
  if (!sources.length)
    throw new Problem('its classes are not in git, and there is no src/main/java to compile them from');
  const key = [...sources.map((file) => readFileSync(file, 'utf8')), ...fingerprintOf(today)];
  return cachedFolder('earlier', key, async (folder) => {
    const classes = folders.flatMap((each) => filesUnder(todays(each) ?? each, /\.class$/));
    const complaints = await javac(folder, today, sources, flagsLike(classes.map((file) => readFileSync(file))));
    if (complaints) throw new Problem(`its sources do not compile with javac alone: ${complaints.slice(0, 600)}`);
  });
}

/** Each folder and jar of a subject in `folder`, by its absolute path. */
export async function classPathOf(entries: readonly string[], folder: string): Promise<string[]> {
  const paths = entries.map((entry) => resolve(folder, entry));
  const unbuilt = paths.filter(
    (path) => todays(path) && !existsSync(path) && !existsSync(path.replace(/\*(\.jar)?$/, '')),
  );
  const classPath = paths.flatMap((path) => expanded((unbuilt.includes(path) && todays(path)) || path));
  const folders = unbuilt.filter((path) => isFolder(todays(path) ?? ''));
  if (unbuilt.length && !folders.length && !paths.some(isFolder))
    throw new Problem('its class path has only jars, which are not in git');
  return folders.length ? [await earlierClasses(folders, classPath), ...classPath] : classPath;
}
