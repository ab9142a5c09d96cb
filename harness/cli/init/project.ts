// Where a project lies in its workspace and its repository, and how its packages are installed.
import { existsSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { foldersInRepository, nearPath, onDisk } from '../../core/files.ts';
import { readJson } from '../../core/json.ts';
import { at, isRecord } from '../../core/problem.ts';
import { type Clues, NPM, PACKAGE_MANAGERS, type PackageManager } from './package-managers.ts';

export interface Project {
  folder: string;
  /** Where packages are installed: the folder itself, or the root of its workspace. */
  workspace: string;
  /** What CI checks out. */
  repository: string;
  manager: PackageManager;
  clues: Clues;
}

export function manifestIn(folder: string): Record<string, unknown> {
  const file = join(folder, 'package.json');
  const manifest = existsSync(file) ? at(nearPath(file), () => readJson(file)) : {};
  return isRecord(manifest) ? manifest : {};
}

export const pathFrom = (folder: string, path: string): string => relative(folder, path).split(sep).join('/');

export function projectAt(folder: string): Project {
  const lockIn = (place: string, { locks }: PackageManager): string | undefined =>
    locks.map((name) => join(place, name)).find(existsSync);
  const isWorkspace = (place: string): boolean =>
    existsSync(join(place, 'pnpm-workspace.yaml')) || 'workspaces' in manifestIn(place);
  const above = foldersInRepository(folder);
  const standsAlone = PACKAGE_MANAGERS.some((each) => lockIn(folder, each));
  const workspace = (standsAlone ? undefined : above.find(isWorkspace)) ?? folder;
  const repository = above.find((place) => existsSync(join(place, '.git'))) ?? workspace;

  const declared = String(manifestIn(workspace).packageManager ?? '');
  const named = PACKAGE_MANAGERS.filter(({ name }) => declared.startsWith(`${name}@`));
  const candidates = named.length ? named : PACKAGE_MANAGERS.filter((each) => lockIn(workspace, each));
  const lock = lockIn(workspace, candidates[0] ?? NPM);
  const clues = {
    declared: named.length ? declared : '',
    manifest: pathFrom(repository, join(workspace, 'package.json')),
    lock: lock ? at(nearPath(lock), () => onDisk('read', () => readFileSync(lock).toString('latin1', 0, 512))) : '',
  };
  return {
    folder,
    workspace,
    repository,
    clues,
    manager: candidates.find((each) => each.suits?.(clues) ?? true) ?? NPM,
  };
}
