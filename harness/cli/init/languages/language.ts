import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../../core/package.ts';
import { decodeText } from '../../../core/text.ts';
import type { Step } from '../package-managers.ts';
import type { Remark } from '../starter.ts';

/** What a project in another language starts with. Paths are from the project. */
export interface Start {
  /** Of the subject. */
  name: string;
  /** The subject's fields that say how to run it. */
  lines: string[];
  /** The file that holds an example decoder of lines, if the project's own is not plugged in. */
  example?: string;
  files: Record<string, string>;
  remarks: Remark[];
  /** Workflow steps that install the language. */
  setUp: Step[];
  /** A command of the workflow that fetches what the subject needs, run in the project. */
  install?: string;
  /** The config's `build`. */
  build?: string;
}

export interface Language {
  /** A project that has one of these files is taken to be in the language. */
  markers: string[];
  /** `sources` are the project's files in other languages than JavaScript. `decoder` is the flag. */
  start(project: string, sources: readonly string[], decoder: string | undefined): Start;
}

export const SUBJECTS = 'subjects';

export const template = (path: string): string => readFileSync(join(PACKAGE_ROOT, 'templates', path), 'utf8');

/** The first match's first group, among the project's files that may name the version of its language. */
export function versionIn(project: string, places: readonly [file: string, pattern: RegExp][]): string | undefined {
  return places.map(([file, pattern]) => pattern.exec(sourceText(join(project, file)))?.[1]).find(Boolean);
}

/** Empty for a file that is too large to be written by hand, or cannot be read. */
export function sourceText(file: string): string {
  try {
    return statSync(file).size > 512 * 1024 ? '' : decodeText(readFileSync(file));
  } catch {
    return '';
  }
}
