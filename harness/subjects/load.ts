import { readFileSync, realpathSync } from 'node:fs';
import { register } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import { isRecord, messageOf, Problem } from '../core/problem.ts';
import type { Instrumenter } from './instrument/instrumenter.ts';
import type { Listed } from './kinds.ts';
import { SUBJECT_KINDS } from './kinds.ts';
import { syntaxErrorIn, TYPESCRIPT } from './loader/compile.ts';
import { hookRequire, instrumentRequire } from './loader/require-hooks.ts';
import { receiveScripts } from './loader/scripts.ts';
import { validateSubject } from './validate.ts';

let hooked = false;
let instrumenter: Instrumenter | undefined;

/** Passes what `importDefault` loads, and all that it loads in turn, through the instrumenter. */
export function instrumentImports(chosen: Instrumenter): void {
  if (hooked) throw new Error('Instrumentation must be enabled before the first subject is loaded');
  instrumenter = chosen;
}

/** The default export of a JavaScript or TypeScript module. */
export async function importDefault(file: string): Promise<unknown> {
  if (!hooked) {
    const { port1, port2: port } = new MessageChannel();
    receiveScripts(port1);
    register('./loader/hooks.js', import.meta.url, {
      data: { claimed: instrumenter?.claimed, port },
      transferList: [port],
    });
    hookRequire();
    if (instrumenter) instrumentRequire(instrumenter);
  }
  hooked = true;
  let module: Record<string, unknown>;
  try {
    module = await importOrStall(file);
  } catch (error) {
    const line = error instanceof Error ? lineIn(file, error) : undefined;
    const type = error instanceof Error && error.name !== 'Error' ? `${error.name}: ` : '';
    throw new Problem(
      `could not be loaded${line ? ` (line ${line})` : ''}: ${type}${messageOf(error).split('\nRequire stack')[0]}`,
    );
  }
  // CommonJS that was compiled from `export default`.
  return isRecord(module.default) && module.default.__esModule ? module.default.default : module.default;
}

function importOrStall(file: string): Promise<Record<string, unknown>> {
  return new Promise((resolve, reject) => {
    const stalled = (): void => reject(new Error('it awaits a promise that never settles'));
    process.once('beforeExit', stalled);
    import(pathToFileURL(file).href).then(resolve, reject).finally(() => process.off('beforeExit', stalled));
  });
}

function lineIn(file: string, { name, stack = '' }: Error): string | number | undefined {
  const real = realpathSync(file);
  const after = stack.split(`${pathToFileURL(real).href}:`)[1] ?? stack.split(`${real}:`)[1];
  // Node does not say where an ES module's syntax is wrong.
  const unplaced = after === undefined && name === 'SyntaxError' && !TYPESCRIPT.test(file);
  return unplaced ? syntaxErrorIn(readFileSync(file, 'utf8'))?.line : after?.match(/^\d+/)?.[0];
}

export function isConfig(exported: unknown): exported is Record<string, unknown> {
  return isRecord(exported) && 'subjects' in exported && !('name' in exported);
}

/** The subjects in a module's default export: one, a list, or those written out in a config. With `wanted`, no process is started once that subject has been found. */
export async function subjectsIn(exported: unknown, file: string, wanted?: string): Promise<Listed[]> {
  if (exported === undefined)
    throw new Problem('has no default export. Write: export default { name, format, decoder }');
  const listed =
    isConfig(exported) && Array.isArray(exported.subjects)
      ? exported.subjects.filter((item) => typeof item !== 'string')
      : exported;
  const found: Listed[] = [];
  for (const [index, written] of ([listed] as unknown[]).flat(2).entries()) {
    const name = isRecord(written) && typeof written.name === 'string' ? written.name : undefined;
    const kind = isRecord(written) ? SUBJECT_KINDS.find(({ matches }) => matches(written)) : undefined;
    const needless =
      wanted !== undefined && (!wanted.startsWith(name ?? '') || found.some((each) => each.name === wanted));
    if (kind?.announces && needless) continue;
    try {
      const loaded =
        kind && isRecord(written) ? await kind.load(written, file, wanted) : validateSubject(written, dirname(file));
      found.push(...[loaded].flat());
    } catch (error) {
      throw error instanceof Problem
        ? new Problem(`subject ${name === undefined ? `#${index + 1}` : JSON.stringify(name)}: ${error.message}`)
        : error;
    }
  }
  return found;
}
