// Which files are the open subject's own: those of the user's project, and of the packages that its file names.
import { resolve } from 'node:path';
import { todays } from '../core/earlier-copy.ts';
import { linesOf } from './source-text.ts';

let subjectFile = '';

export function setSubjectFile(file: string): void {
  subjectFile = resolve(file);
}

const disowned = new Set<string>();

/** These files belong to another version of the subject, or to a library. Packages are shared between two versions. */
export function disown(files: readonly string[]): void {
  for (const file of files) if (!file.includes('node_modules')) disowned.add(file);
}

export function isSubjectFile(file: string): boolean {
  return file === subjectFile;
}

export function isOwnFile(file: string, subject: string = subjectFile): boolean {
  const name = /.*[/\\]node_modules[/\\]((?:@[^/\\]+[/\\])?[^/\\]+)/.exec(file)?.[1].replace('\\', '/');
  if (todays(file) !== undefined) return false;
  if (name === undefined) return !disowned.has(file);
  const spellings = [`'${name}'`, `"${name}"`, `'${name}/`, `"${name}/`];
  return linesOf(subject).some((text) => spellings.some((spelling) => text.includes(spelling)));
}
