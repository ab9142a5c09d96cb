import { existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { createRequire } from 'node:module';
import { isAbsolute, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Report } from 'c8';
import { onDisk } from '../../core/files.ts';
import { PACKAGE_ROOT } from '../../core/package.ts';
import { at } from '../../core/problem.ts';
import { type CachedMap, retrace } from './retrace.ts';

/** What V8 leaves behind for one thread. */
interface Recorded {
  result: Profiler.ScriptCoverage[];
  'source-map-cache'?: Record<string, CachedMap>;
}

/** Adds the folders of the packages that the one in `root` brings into a worker. */
function addDependencies(root: string, found: Set<string>): void {
  const manifest = join(root, 'package.json');
  for (const name of Object.keys(JSON.parse(readFileSync(manifest, 'utf8')).dependencies ?? {})) {
    const folders = name === 'c8' ? [] : (createRequire(manifest).resolve.paths(name) ?? []);
    const folder = folders.map((each) => join(each, name)).find((each) => existsSync(join(each, 'package.json')));
    const real = folder && realpathSync(folder) + sep;
    if (!real || found.has(real)) continue;
    found.add(real);
    addDependencies(real, found);
  }
}

/** Of the files that workers loaded, those that are there for a subject's sake. */
function subjectFiles(loaded: readonly string[]): Set<string> {
  const reference = join(PACKAGE_ROOT, 'dist', 'impls', 'reference', sep);
  const ours = new Set([join(PACKAGE_ROOT, 'dist', sep), join(PACKAGE_ROOT, 'harness', sep)]);
  addDependencies(PACKAGE_ROOT, ours);
  const theirs = loaded.filter((file) => ![...ours].some((folder) => file.startsWith(folder)) && existsSync(file));
  // The harness loads the reference library too, for its allocator.
  const imported = theirs.some((file) => readFileSync(file, 'utf8').includes('framecheck/reference'));
  return new Set([...theirs, ...loaded.filter((file) => imported && file.startsWith(reference))]);
}

function readRecord(file: string): Recorded[] {
  try {
    return [JSON.parse(readFileSync(file, 'utf8'))];
  } catch {
    // Its worker was killed while it wrote.
    return [];
  }
}

const pathOf = (url: string): string => (url.startsWith('file:') ? fileURLToPath(url) : url);

/** Writes the HTML and lcov reports of the workers' `records` to `folder`, and returns the table for a terminal. */
export async function reportCoverage(records: string, folder: string): Promise<string | undefined> {
  const files = readdirSync(records)
    .filter((name) => name.endsWith('.json'))
    .map((name) => join(records, name));
  const loaded = files.flatMap((file) =>
    readRecord(file).flatMap(({ result }) => result.map(({ url }) => pathOf(url))),
  );
  const wanted = subjectFiles([...new Set(loaded)].filter(isAbsolute));
  if (!wanted.size) return undefined;
  const tempDirectory = mkdtempSync(join(records, 'subjects-'));
  for (const [index, file] of files.entries()) {
    for (const { result, 'source-map-cache': cache = {} } of readRecord(file)) {
      const maps: Record<string, CachedMap> = {};
      const scripts = result.filter(({ url }) => wanted.has(pathOf(url)));
      for (const script of scripts) {
        const path = pathOf(script.url);
        const { href } = pathToFileURL(path);
        const map = retrace(records, path, script, cache[href]);
        if (map?.data) maps[href] = map;
      }
      writeFileSync(
        join(tempDirectory, `${index}.json`),
        JSON.stringify({ result: scripts, 'source-map-cache': maps }),
      );
    }
  }
  const report = new Report({
    tempDirectory,
    reportsDirectory: folder,
    reporter: ['text', 'html', 'lcovonly'],
    reporterOptions: { text: { file: 'coverage.txt', maxCols: 0 } },
    exclude: [],
    extension: ['.js', '.mjs', '.cjs', '.ts', '.mts', '.cts', '.tsx', '.jsx'],
    excludeNodeModules: false,
    allowExternal: true,
    omitRelative: true,
    resolve: '',
  });
  await report.run().catch((error: unknown) =>
    at(folder, () =>
      onDisk('written', () => {
        throw error;
      }),
    ),
  );
  return readFileSync(join(folder, 'coverage.txt'), 'utf8');
}
