import { readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { onDisk } from '../core/files.ts';
import { importModule } from '../core/import-module.ts';
import { readJson } from '../core/json.ts';
import { isRecord, messageOf, Problem } from '../core/problem.ts';
import { activeInstrumenter } from '../coverage/runtime.ts';
import { placesOf } from '../coverage/stacks.ts';
import { formatOf, NEEDS_COMPILING, syntaxErrorLine } from './loader/compile.ts';
import { AS_MODULE } from './loader/import-hooks.ts';
import { installHooks } from './loader/install.ts';

/** `require` met something that only `import` can load. */
const ONLY_FOR_IMPORT = ['ERR_REQUIRE_ASYNC_MODULE', 'ERR_PACKAGE_PATH_NOT_EXPORTED'];

const require = createRequire(import.meta.url);
const LIBRARY = 'framecheck/reference';

let hooked = false;

/** The default export of a JavaScript or TypeScript module, or the content of a JSON file. */
export async function importDefault(file: string): Promise<unknown> {
  const real = onDisk('read', () => realpathSync(file));
  if (file.endsWith('.json')) return readJson(real);
  if (!hooked) installHooks(activeInstrumenter());
  hooked = true;
  try {
    const exported = await defaultOf(real);
    // CommonJS that was compiled from `export default`.
    return isRecord(exported) && exported.__esModule ? exported.default : exported;
  } catch (error) {
    const type = error instanceof Error && error.name !== 'Error' ? `${error.name}: ` : '';
    const message = messageOf(error).split('\nRequire stack')[0];
    throw new Problem(`could not be loaded${error instanceof Error ? whereIn(real, error) : ''}: ${type}${message}`);
  }
}

async function defaultOf(file: string): Promise<unknown> {
  const { href } = pathToFileURL(file);
  if (!NEEDS_COMPILING.test(file)) return importOrStall(href);
  try {
    if (formatOf(file) === 'module') return await importOrStall(href);
    // Node 20 runs no hooks for the ES modules behind a `require`, and the library is to have probes too.
    if (activeInstrumenter() && readFileSync(file).includes(LIBRARY))
      await importModule(pathToFileURL(require.resolve(LIBRARY)).href);
    const exported = require(file);
    return isRecord(exported) && !Object.keys(exported).length ? undefined : exported;
  } catch (error) {
    if (!isRecord(error) || !ONLY_FOR_IMPORT.includes(String(error.code))) throw error;
    return importOrStall(href + AS_MODULE);
  }
}

function importOrStall(url: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const stalled = (): void => reject(new Error('it awaits a promise that never settles'));
    process.once('beforeExit', stalled);
    importModule(url)
      .then((module) => resolve(module.default), reject)
      .finally(() => process.off('beforeExit', stalled));
  });
}

/** The line at which loading failed, with its file if that is another. */
function whereIn(file: string, error: Error): string {
  const places = placesOf(error);
  const place = places.find((each) => each.file === file || !each.file.includes('node_modules')) ?? places[0];
  // The stack does not say where a module's syntax is wrong.
  if (error.name === 'SyntaxError' && !NEEDS_COMPILING.test(file)) {
    const line = syntaxErrorLine(file);
    if (line) return ` (line ${line})`;
  }
  if (!place) return '';
  return ` (${place.file === file ? '' : `${relative('', place.file)}, `}line ${place.line})`;
}
