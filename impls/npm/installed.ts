import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const require = createRequire(import.meta.url);

export interface Installed<Api> {
  api: Api;
  /** `package@version`, under the package's own name even when it is installed by an alias. */
  name: string;
  version: string;
}

/** Loads a CommonJS package by its name in package.json. `Api` declares the part of it that a subject uses. */
export function installed<Api>(dependency: string): Installed<Api> {
  // Read as a file, because a package need not export its manifest.
  const manifest = (require.resolve.paths(dependency) ?? [])
    .map((folder) => join(folder, dependency, 'package.json'))
    .find(existsSync);
  const { name, version }: { name: string; version: string } = JSON.parse(readFileSync(manifest ?? dependency, 'utf8'));
  return { api: require(dependency), name: `${name}@${version}`, version };
}
