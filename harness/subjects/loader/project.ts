// What the tsconfig.json and package.json above a file say about it.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import type * as Tsconfig from 'get-tsconfig';
import { nearestFile } from '../../core/files.ts';
import { messageOf } from '../../core/problem.ts';
import { decodeText } from '../../core/text.ts';

interface Project {
  options: Tsconfig.TsConfigJson.CompilerOptions;
  references: string[];
  includes(file: string): unknown;
  aliases(specifier: string): string[];
}

const projects = new Map<string, Project>();

function readProject(path: string): Project {
  const library: typeof Tsconfig = createRequire(import.meta.url)('get-tsconfig');
  try {
    const config = library.parseTsconfig(path);
    const matcher = library.createPathsMatcher({ path, config });
    return {
      options: config.compilerOptions ?? {},
      references: (config.references ?? [])
        .map((reference) => resolve(dirname(path), reference.path))
        .map((found) => (found.endsWith('.json') ? found : join(found, 'tsconfig.json')))
        .filter(existsSync),
      includes: library.createFilesMatcher({ path, config }),
      aliases: (specifier) => matcher?.(specifier) ?? [],
    };
  } catch (error) {
    throw new Error(`${relative('', path)}: ${messageOf(error)}`);
  }
}

function projectAt(path: string): Project {
  const project = projects.get(path) ?? readProject(path);
  projects.set(path, project);
  return project;
}

const isInstalled = (file: string): boolean => file.includes(`${sep}node_modules${sep}`);

/** The nearest tsconfig, or the one among its `references` that includes the file. Failing that, the working folder's. */
function projectOf(file: string): Project | undefined {
  if (isInstalled(file)) return undefined;
  const path = nearestFile('tsconfig.json', dirname(file)) ?? nearestFile('tsconfig.json', process.cwd());
  if (path === undefined) return undefined;
  const project = projectAt(path);
  if (project.includes(file)) return project;
  return project.references.map(projectAt).find(({ includes }) => includes(file)) ?? project;
}

export function compilerOptionsFor(file: string): Project['options'] {
  return projectOf(file)?.options ?? {};
}

/** The paths that `paths` and `baseUrl` give for a specifier in `file`: its own project's, then the working folder's. */
export function aliasesFor(specifier: string, file: string): string[] {
  const outer = isInstalled(file) ? undefined : nearestFile('tsconfig.json', process.cwd());
  const inOuter = outer !== undefined && file.startsWith(dirname(outer) + sep);
  return [projectOf(file), inOuter ? projectAt(outer) : undefined].flatMap((each) => each?.aliases(specifier) ?? []);
}

export function isInModulePackage(file: string): boolean {
  const manifest = nearestFile('package.json', dirname(file));
  try {
    return manifest !== undefined && JSON.parse(decodeText(readFileSync(manifest))).type === 'module';
  } catch (error) {
    throw new Error(`${relative('', manifest ?? '')}: ${messageOf(error)}`);
  }
}
