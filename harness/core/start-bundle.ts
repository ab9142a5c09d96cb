// Runs the bundle that scripts/build.mjs makes of the harness. V8's bytecode for it is kept in the user's cache, since
// parsing and compiling it took a tenth of a short run.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Script } from 'node:vm';
import { cacheRoot } from './cache-root.ts';

const require = createRequire(import.meta.url);
// Importing these would load all that each of them has.
const fs: typeof import('node:fs') = require('node:fs');
const vm: typeof import('node:vm') = require('node:vm');

/** Each entry's exports, by its path under harness/. */
type Entries = Record<string, () => object>;

const BUNDLE = new URL('../bundle/harness.js', import.meta.url);
const FILE = fileURLToPath(BUNDLE);

let entries: Entries | undefined;
/** A subject may replace functions of `fs`, and the harness is to go on with the real ones. */
const modules: Record<string, object> = { 'node:fs': Object.create(fs, Object.getOwnPropertyDescriptors(fs)) };

function compile(cachedData?: Buffer): Script {
  return new vm.Script(fs.readFileSync(FILE, 'utf8'), { filename: FILE, cachedData });
}

/**
 * The cache has the functions that have run so far. A process writes it again if it has worked twice as long as the last
 * one to do so, whose CPU time is in the first bytes.
 */
function compileWithCache(entry: string): Script {
  const { cachedDataVersionTag }: typeof import('node:v8') = require('node:v8');
  const folder = attempt(() => `${cacheRoot()}/compiled`);
  if (!folder) return compile();
  // Bytecode names the file that it came from, in every stack. So each installation has its own.
  const place =
    [...`${FILE} ${entry}`].reduce((hash, char) => Math.imul(hash ^ char.charCodeAt(0), 0x01000193), 1) >>> 0;
  const parts = [process.env.FRAMECHECK_BUNDLE_DIGEST, place, process.version];
  const file = `${folder}/${parts.join('-')}-${cachedDataVersionTag()}`;
  const cached = attempt(() => fs.readFileSync(file));
  const script = compile(cached && cached.length > 8 ? cached.subarray(8) : undefined);
  const workedBefore = cached && script.cachedDataRejected === false ? cached.readDoubleLE() : 0;
  process.on('exit', () => {
    const worked = process.cpuUsage().user;
    if (worked < 2 * workedBefore) return;
    attempt(() => {
      const draft = `${file}.${process.pid}`;
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(draft, Buffer.concat([Buffer.from(Float64Array.of(worked).buffer), script.createCachedData()]));
      fs.renameSync(draft, file);
    });
  });
  return script;
}

/** A cache that cannot be read or written costs only time. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/**
 * Gives an entry's exports. The bundle runs once in a process, so a subject that imports the package shares it with its
 * worker. `outside` has the ES modules that the entry uses and the bundle does not hold.
 */
export function start(entry: string, outside: Record<string, object>, cached: boolean): object {
  Object.assign(modules, outside);
  entries ??= (cached ? compileWithCache(entry) : compile()).runInThisContext()(
    (name: string) => modules[name] ?? require(name),
    BUNDLE.href,
  ) as Entries;
  return entries[entry]();
}
