import { readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { decodeText } from '../../core/text.ts';
import type { Instrumenter } from '../instrument/instrumenter.ts';
import { compile, spellings, TYPESCRIPT } from './compile.ts';
import { noteScript } from './scripts.ts';

type Resolver = (specifier: string, parent?: { filename?: string | null }, ...rest: unknown[]) => string;
type Compilable = NodeJS.Module & { _compile(code: string, file: string, format?: string): unknown };

/** Does for `require` what hooks.ts does for `import`. Node 20 has no public way to. */
export function hookRequire(): void {
  const { extensions } = createRequire(import.meta.url);
  for (const ending of ['.ts', '.cts']) {
    extensions[ending] = (module, file) =>
      (module as Compilable)._compile(compile(decodeText(readFileSync(file)), file, true), file);
  }
  const loader = Module as unknown as { _resolveFilename: Resolver };
  const next = loader._resolveFilename.bind(Module);
  loader._resolveFilename = (specifier, parent, ...rest) => {
    try {
      return next(specifier, parent, ...rest);
    } catch (error) {
      const ours = specifier.startsWith('.') && TYPESCRIPT.test(parent?.filename ?? '');
      for (const other of ours ? spellings(specifier) : []) {
        try {
          return next(other, parent, ...rest);
        } catch {}
      }
      throw error;
    }
  };
}

/** Instruments what the CommonJS loader compiles, which includes CommonJS that is reached by `import`. */
export function instrumentRequire(instrumenter: Instrumenter): void {
  const loader = Module as unknown as { _resolveFilename: Resolver; prototype: Compilable };
  const resolve = loader._resolveFilename.bind(Module);
  loader._resolveFilename = (specifier, parent, ...rest) => {
    const file = resolve(specifier, parent, ...rest);
    if (parent?.filename) instrumenter.noteImport(parent.filename, specifier, file);
    return file;
  };
  const { _compile: next } = loader.prototype;
  loader.prototype._compile = function (code, file, ...rest) {
    const { code: probed, ...script } = instrumenter.instrument(code, file, rest[0] === 'module');
    noteScript({ file, ...script });
    return next.call(this, probed, file, ...rest);
  };
}
