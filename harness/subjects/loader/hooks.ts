// Module hooks that let a subject be TypeScript with no build step, and instrument it for the fuzzer.
import { readFileSync } from 'node:fs';
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import { decodeText } from '../../core/text.ts';
import type { Instrumenter } from '../instrument/instrumenter.ts';
import { compile, spellings, TYPESCRIPT } from './compile.ts';

const NOT_FOUND = ['ERR_MODULE_NOT_FOUND', 'ERR_UNSUPPORTED_DIR_IMPORT'];

/** The `require` that Node gives to a hook's CommonJS lacks `cache`, and goes past require-hooks.ts. */
const REAL_REQUIRE = "require = require('node:module').createRequire(__filename);";

let port: MessagePort | undefined;
let instrumenter: Instrumenter | undefined;

export const initialize: InitializeHook<{ claimed?: Int32Array; port: MessagePort } | undefined> = async (data) => {
  const claimed = data?.claimed;
  port = data?.port;
  if (claimed) instrumenter = new (await import('../instrument/instrumenter.ts')).Instrumenter(claimed);
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  const found = await locate(specifier, context, next);
  if (instrumenter && parentURL?.startsWith('file:') && found.url.startsWith('file:'))
    instrumenter.noteImport(fileURLToPath(parentURL), specifier, fileURLToPath(found.url));
  return found;
};

export const load: LoadHook = async (url, context, next) => {
  const loaded = await read(url, context, next);
  const { format, source } = loaded;
  // CommonJS that comes without its source is left to require-hooks.ts.
  if (!instrumenter || !source || !url.startsWith('file:') || (format !== 'module' && format !== 'commonjs'))
    return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  const file = fileURLToPath(url);
  const { code, ...script } = instrumenter.instrument(text, file, format === 'module');
  port?.postMessage({ file, ...script });
  return { ...loaded, source: code };
};

const locate: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  // A subject gets the framecheck that is running it, so that both agree on what a ByteBuf is.
  if (/^framecheck(\/|$)/.test(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
  try {
    return await next(specifier, context);
  } catch (error) {
    const missing = NOT_FOUND.includes((error as NodeJS.ErrnoException).code ?? '');
    for (const other of missing && specifier.startsWith('.') && TYPESCRIPT.test(parentURL ?? '')
      ? spellings(specifier)
      : []) {
      try {
        return await next(other, context);
      } catch {}
    }
    throw error;
  }
};

const read: LoadHook = async (url, context, next) => {
  if (!url.startsWith('file:')) return next(url, context);
  const filePath = fileURLToPath(url);
  const bytes = readFileSync(filePath);
  // TypeScript's users import JSON without the attribute that Node asks for.
  if (filePath.endsWith('.json') && !context.importAttributes?.type)
    return next(url, { ...context, importAttributes: { type: 'json' } });
  if (!TYPESCRIPT.test(filePath)) {
    // Node reads only UTF-8, and Windows PowerShell's `>` writes UTF-16.
    const wide = /\.m?js$/.test(filePath) && (bytes[0] >= 0xfe || bytes[0] === 0 || bytes[1] === 0);
    return wide ? { format: 'module', source: decodeText(bytes), shortCircuit: true } : next(url, context);
  }
  const text = decodeText(bytes);
  const commonjs =
    filePath.endsWith('.cts') || (/^(module\.exports|export) *=/m.test(text) && !/^export default/m.test(text));
  const code = compile(text, filePath, commonjs);
  return commonjs
    ? { format: 'commonjs', source: `'use strict';${REAL_REQUIRE}${code.replace(/^#!/, '//')}`, shortCircuit: true }
    : { format: 'module', source: code, shortCircuit: true };
};
