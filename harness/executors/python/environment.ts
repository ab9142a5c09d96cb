// Which Python runs a subject, and where its modules are.

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { todays } from '../../core/earlier-copy.ts';
import { foldersFrom, nearPath } from '../../core/files.ts';
import { Problem } from '../../core/problem.ts';
import { onPath } from '../command-files.ts';

const WINDOWS = process.platform === 'win32';
const IN_ENVIRONMENT = WINDOWS ? 'Scripts/python.exe' : 'bin/python';
const PROJECT_FILES = ['pyproject.toml', 'setup.py', 'setup.cfg', 'requirements.txt', '.git'];

/** Where an earlier revision lacks an environment, or anything else that is built, it uses today's. */
const present = (path: string): string | undefined => [path, todays(path) ?? path].find(existsSync);

/** For a subject in `folder`. Links are not followed, since Python knows its environment by the path that it is run as. */
export function interpreterFor(folder: string, named: string | undefined): string {
  if (named !== undefined) {
    const isPath = /[/\\]/.test(named);
    const found = isPath ? present(resolve(folder, named)) : onPath(named);
    if (found) return found;
    throw new Problem(
      `interpreter: ${isPath ? `${nearPath(resolve(folder, named))} is not there` : `there is no ${named} on the PATH`}`,
    );
  }
  const { VIRTUAL_ENV: active } = process.env;
  const places = [...foldersFrom(folder).filter(todays), ...foldersFrom(todays(folder) ?? folder)];
  const near = places.flatMap((place) => [join(place, '.venv'), join(place, 'venv')]);
  const found =
    [...(active ? [active] : []), ...near].map((place) => resolve(place, IN_ENVIRONMENT)).find(existsSync) ??
    (WINDOWS ? ['python', 'python3'] : ['python3', 'python']).map(onPath).find(Boolean);
  if (found) return found;
  throw new Problem(
    'there is no virtual environment, and no python3 on the PATH. Install Python 3.9 or later, or name it in "interpreter"',
  );
}

export function importPathFor(folder: string, named: readonly string[] = []): string[] {
  const given = named.map((entry) => {
    const found = present(resolve(folder, entry));
    if (!found) throw new Problem(`path: ${nearPath(resolve(folder, entry))} is not there`);
    return found;
  });
  const project =
    foldersFrom(folder).find((place) => PROJECT_FILES.some((name) => present(join(place, name)))) ?? folder;
  return [...new Set([...given, folder, project, join(project, 'src')])].filter(existsSync);
}
