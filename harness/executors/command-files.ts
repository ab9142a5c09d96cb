// The files that a command runs, and where a program is.
import { existsSync, realpathSync } from 'node:fs';
import { basename, delimiter, resolve } from 'node:path';
import { isFile } from '../core/files.ts';
import type { Launch } from './child.ts';

/** Programs that run or build other code, and so hold none of a subject's own. */
const LAUNCHER =
  /^(go|cargo|node|deno|bun|np[mx]|python[\d.]*w?|uv|java|dotnet|ruby|perl|php|[a-z]{0,2}sh|env|make|zig|swift)(\.exe)?$/;
const OF_THE_SYSTEM = /^(\/usr)?\/s?bin\//;

/** Links are not followed. */
export function onPath(program: string): string | undefined {
  const names = process.platform === 'win32' ? [`${program}.exe`, `${program}.cmd`, program] : [program];
  return (process.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .flatMap((folder) => names.map((name) => resolve(folder, name)))
    .find((file) => existsSync(file));
}

/** The program, and those of its arguments that are files or lists of files. */
export function filesOfCommand({ command: [program, ...args], cwd = '.' }: Launch): string[] {
  const found = basename(program) === program ? onPath(program) : resolve(cwd, program);
  const own = found && !LAUNCHER.test(basename(program)) && !OF_THE_SYSTEM.test(found) ? [found, `${found}.exe`] : [];
  return [...own, ...args.flatMap((word) => word.split(delimiter)).map((word) => resolve(cwd, word))]
    .filter(isFile)
    .map((file) => realpathSync(file));
}
