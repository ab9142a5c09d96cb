import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/** The `package@version` and version of a package whose exports hide its package.json. */
export function manifestOf(dependency: string): { name: string; version: string } {
  const file = (createRequire(import.meta.url).resolve.paths(dependency) ?? [])
    .map((folder) => join(folder, dependency, 'package.json'))
    .find(existsSync);
  const { name, version }: { name: string; version: string } = JSON.parse(readFileSync(file ?? dependency, 'utf8'));
  return { name: `${name}@${version}`, version };
}
