import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import type { Transform } from 'sucrase';

export const TYPESCRIPT = /\.[cm]?ts$/;

/** What sucrase would leave for Node to trip on, or would drop. Each pattern matches where the construct begins. */
const BEYOND_SUCRASE: Record<string, RegExp> = {
  'a "using" declaration': /\busing(?=\s+[\w$]+\s*(=|:|of\s))/g,
  'a decorator': /(?<=^\s*)@(?=[\w$])/gm,
  'a namespace': /(?<=^\s*(export\s+)?)namespace(?=\s+[\w$.]+\s*\{[^}]*\b(const|let|var|function|class|enum)\s)/gm,
};

/** Set by the parent process, so that of all the workers of a run only the first loads the compiler. */
const { FRAMECHECK_SCRATCH: scratch } = process.env;

/** What a TypeScript import may mean when no file has its exact name. */
export function spellings(specifier: string): string[] {
  if (/\.[cm]?js$/.test(specifier)) return [specifier.replace(/js$/, 'ts')];
  return ['.ts', '.js', '/index.ts', '/index.js'].map((ending) => specifier.replace(/\/$/, '') + ending);
}

function strip(text: string, transforms: Transform[]): string {
  const { transform }: typeof import('sucrase') = createRequire(import.meta.url)('sucrase');
  return transform(text, { transforms, disableESTransforms: true, preserveDynamicImport: true }).code;
}

/** The first syntax error in JavaScript or TypeScript. */
export function syntaxErrorIn(text: string): { line: number; message: string } | undefined {
  try {
    strip(text, ['typescript']);
    return undefined;
  } catch (error) {
    const { loc, message } = error as Error & { loc?: { line: number } };
    return { line: loc?.line ?? 1, message: message.replace(/ \(\d+:\d+\)$/, '') };
  }
}

/** Nonsense in place of a match breaks the syntax only if the match is code, and not in a comment or a string. */
function isInCode(pattern: RegExp, text: string): boolean {
  return text.search(pattern) >= 0 && syntaxErrorIn(text.replace(pattern, ')]')) !== undefined;
}

function projectCompiler(file: string): typeof import('typescript') | undefined {
  try {
    const compiler = createRequire(file)('typescript');
    return compiler.transpileModule ? compiler : undefined;
  } catch {
    return undefined;
  }
}

function translate(text: string, file: string, commonjs: boolean): string {
  const hard = Object.keys(BEYOND_SUCRASE).find((what) => isInCode(BEYOND_SUCRASE[what], text));
  if (hard === undefined || syntaxErrorIn(text)) {
    try {
      return strip(text, commonjs ? ['typescript', 'imports'] : ['typescript']);
    } catch (error) {
      const found = syntaxErrorIn(text);
      throw found ? new SyntaxError(`${relative('', file)}, line ${found.line}: ${found.message}`) : error;
    }
  }
  const ts = projectCompiler(file);
  if (!ts)
    throw new Error(`${relative('', file)} has ${hard}, which needs TypeScript 5.2 to 6: npm install -D typescript@6`);
  const module = commonjs ? ts.ModuleKind.CommonJS : ts.ModuleKind.ESNext;
  return ts.transpileModule(text, {
    compilerOptions: { target: ts.ScriptTarget.ES2022, module, esModuleInterop: true },
  }).outputText;
}

/** TypeScript as JavaScript. Lines keep their numbers, unless it takes the project's own compiler. */
export function compile(text: string, file: string, commonjs: boolean): string {
  const cached = scratch && join(scratch, createHash('sha256').update(`${commonjs} ${file} ${text}`).digest('hex'));
  if (cached && existsSync(cached)) return readFileSync(cached, 'utf8');
  const code = translate(text, file, commonjs);
  if (cached) {
    writeFileSync(`${cached}.${process.pid}`, code);
    renameSync(`${cached}.${process.pid}`, cached);
  }
  return code;
}
