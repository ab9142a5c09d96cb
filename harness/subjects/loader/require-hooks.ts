// Does for `require` what import-hooks.ts does for `import`. Node 20 has no public way to.
import Module, { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Instrumenter } from '../../coverage/instrumenter.ts';
import { compile, NEEDS_COMPILING, needsToBeModule } from './compile.ts';
import type { Prepare } from './prepare.ts';
import { isFramecheck, resolveAfterNode, resolveBeforeNode } from './resolve.ts';

interface Loader {
  _resolveFilename(specifier: string, parent?: { filename?: string | null }, ...rest: unknown[]): string;
  prototype: { _compile(code: string, file: string, format?: string): unknown };
}

const loader = Module as unknown as Loader;
const BUILT = fileURLToPath(new URL('../../../', import.meta.url));
const HAS_MODULE_SYNTAX = /^(import\s*[\w{*'"]|export\s*[\w{*]).*/m;

/** What we made CommonJS of, and what those files asked for. */
const compiled = new Set<string>();
const requiredByCompiled = new Set<string>();

export function hookRequireResolution(instrumenter: Instrumenter | undefined): void {
  const next = loader._resolveFilename.bind(Module);
  const ours = createRequire(import.meta.url);
  loader._resolveFilename = (specifier, parent, ...rest) => {
    const from = parent?.filename;
    if (!from || Module.isBuiltin(specifier) || from === fileURLToPath(import.meta.url))
      return next(specifier, parent, ...rest);
    if (isFramecheck(specifier)) return ours.resolve(specifier);
    let file: string;
    try {
      file = next(resolveBeforeNode(specifier, from) ?? specifier, parent, ...rest);
    } catch (error) {
      const meant = resolveAfterNode(specifier, from, error);
      if (!meant) throw error;
      file = next(meant, parent, ...rest);
    }
    instrumenter?.noteImport(from, specifier, file);
    if (compiled.has(from)) requiredByCompiled.add(file);
    return file;
  };
}

/** Node 20 would load such a module, and all that it imports, past every hook. */
function isModuleBehindCompiled(code: string, file: string, format: string | undefined): boolean {
  if (!requiredByCompiled.has(file) || file.startsWith(BUILT)) return false;
  return format === 'module' || (format === undefined && HAS_MODULE_SYNTAX.test(code));
}

/** Compiles and instruments what the CommonJS loader runs, which includes CommonJS that is reached by `import`. */
export function hookRequireLoading(prepare: Prepare): void {
  const { _compile: next } = loader.prototype;
  function runCompiled(module: unknown, file: string): unknown {
    if (needsToBeModule(file)) {
      const error = new Error(`${file} has top-level await or import.meta, so it cannot be required`);
      throw Object.assign(error, { code: 'ERR_REQUIRE_ASYNC_MODULE' });
    }
    const { code, map } = compile(file, 'commonjs');
    compiled.add(file);
    return next.call(module, prepare(code, file, false, map), file, 'commonjs');
  }
  loader.prototype._compile = function (code, file, ...rest) {
    return NEEDS_COMPILING.test(file) || isModuleBehindCompiled(code, file, rest[0])
      ? runCompiled(this, file)
      : next.call(this, prepare(code, file, rest[0] === 'module'), file, ...rest);
  };
  const { extensions } = createRequire(import.meta.url);
  for (const ending of ['.ts', '.tsx', '.jsx', '.cts', '.mts']) extensions[ending] = runCompiled;
}
