// TypeScript and JSX as JavaScript, with the meaning that tsx gives them.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Esbuild from 'esbuild';
import { messageOf } from '../../core/problem.ts';
import { decodeText } from '../../core/text.ts';
import { cachedByContent } from '../../core/work-cache.ts';
import { compilerOptionsFor, isInModulePackage } from './project.ts';

export const NEEDS_COMPILING = /\.([cm]?ts|[jt]sx)$/;

export interface Compiled {
  code: string;
  /** Its source map, as JSON. */
  map: string;
}

type Format = 'commonjs' | 'module';
type Outcome = (Compiled & { warnings: string[] }) | { line: number; problem: string };

const REQUIRE = '__framecheckRequire';

/** A file is given what the other kind of module has, where it has not declared that name itself. */
function borrowedNames(file: string, format: Format): Esbuild.TransformOptions {
  const [filename, folder, url] = [file, dirname(file), pathToFileURL(file).href].map((text) => JSON.stringify(text));
  if (format === 'commonjs')
    return { define: { 'import.meta.url': url, 'import.meta.filename': filename, 'import.meta.dirname': folder } };
  if (file.endsWith('.mts') || isInModulePackage(file)) return {};
  return {
    define: { __filename: filename, __dirname: folder, require: REQUIRE },
    banner: `const ${REQUIRE} = process.getBuiltinModule('node:module').createRequire(${filename});`,
  };
}

/** What the project around a file says about compiling it. */
function optionsFor(file: string, format: Format): Esbuild.TransformOptions {
  const compilerOptions = NEEDS_COMPILING.test(file) ? compilerOptionsFor(file) : {};
  return { ...borrowedNames(file, format), tsconfigRaw: { compilerOptions } as Esbuild.TsconfigRaw };
}

function transform(text: string, file: string, format: Format): Outcome {
  // Its service runs in a thread that does not hold the event loop, so it is never taken for a subject's work.
  const { transformSync }: typeof Esbuild = createRequire(import.meta.url)('esbuild');
  const typed = NEEDS_COMPILING.test(file);
  try {
    // A map that the file came with is followed later, in origins.ts.
    const { code, map, warnings } = transformSync(text.replace(/^\/\/[#@] sourceMappingURL=.*$/gm, ''), {
      ...optionsFor(file, format),
      // Named `.mts` or `.mjs`, it would take the default export of what we compiled to be the whole module.
      sourcefile: basename(file).replace(/\.[cm]([jt]s)$/, '.$1'),
      loader: typed ? 'default' : 'js',
      format: format === 'commonjs' ? 'cjs' : undefined,
      target: `node${process.versions.node}`,

      keepNames: true,
      sourcemap: 'external',
      sourcesContent: false,
    });
    return { code, map, warnings: warnings.map(({ id }) => id) };
  } catch (error) {
    const [first] = (error as Partial<Esbuild.TransformFailure>).errors ?? [];
    if (!first?.location) throw error;
    return { line: first.location.line, problem: first.text };
  }
}

function textOf(file: string): string {
  const bytes = readFileSync(file);
  try {
    return decodeText(bytes);
  } catch (error) {
    throw new Error(`${relative('', file)}: ${messageOf(error)}`);
  }
}

const latest = new Map<string, Outcome>();

function outcomeOf(file: string, format: Format): Outcome {
  const key = `${format} ${file}`;
  const text = textOf(file);
  const outcome =
    latest.get(key) ??
    cachedByContent([key, text, JSON.stringify(optionsFor(file, format))], () => transform(text, file, format));
  latest.set(key, outcome);
  return outcome;
}

/** Whether it uses what CommonJS cannot have: top-level await, or more of `import.meta` than the file's place. */
export function needsToBeModule(file: string): boolean {
  const outcome = outcomeOf(file, 'commonjs');
  return 'problem' in outcome
    ? outcome.problem.startsWith('Top-level await')
    : outcome.warnings.includes('empty-import-meta');
}

/** The kind of module that a file which needs compiling is. */
export function formatOf(file: string): Format {
  if (/\.[cm]ts$/.test(file)) return file.endsWith('.cts') ? 'commonjs' : 'module';
  if (!isInModulePackage(file)) return needsToBeModule(file) ? 'module' : 'commonjs';
  return assignsExports(file) ? 'commonjs' : 'module';
}

/** Whether it exports in the way of CommonJS, and in no other. */
export function assignsExports(file: string): boolean {
  const { code } = compile(file, 'module');
  return /^(module\.)?exports\b[.\w]* = /m.test(code) && !/^export /m.test(code);
}

export function compile(file: string, format: Format): Compiled {
  const outcome = outcomeOf(file, format);
  if ('problem' in outcome) throw new SyntaxError(`${relative('', file)}, line ${outcome.line}: ${outcome.problem}`);
  return outcome;
}

/** The line of the first syntax error in a file of JavaScript. */
export function syntaxErrorLine(file: string): number | undefined {
  const outcome = outcomeOf(file, 'module');
  return 'line' in outcome ? outcome.line : undefined;
}
