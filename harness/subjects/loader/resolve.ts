import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isFile } from '../../core/files.ts';
import { NEEDS_COMPILING } from './compile.ts';
import { aliasesFor } from './project.ts';

const ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.json'];
const SOURCES: Record<string, string[]> = {
  js: ['ts', 'tsx', 'js', 'jsx'],
  jsx: ['tsx', 'ts', 'jsx'],
  mjs: ['mts', 'mjs'],
  cjs: ['cts', 'cjs'],
};
const NOT_FOUND = [
  'MODULE_NOT_FOUND',
  'ERR_MODULE_NOT_FOUND',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_PACKAGE_IMPORT_NOT_DEFINED',
];

/** A subject gets the framecheck that is running it, so that both agree on what a ByteBuf is. */
export const isFramecheck = (specifier: string): boolean => /^framecheck(\/|$)/.test(specifier);

/** The file that `path` means, if it may lack its ending, be a folder, or have the ending of what it compiles to. */
function fileAt(path: string): string | undefined {
  const [, stem, ending] = /^(.*)\.(jsx?|[cm]js)$/.exec(path) ?? [];
  return [
    ...(ending ? SOURCES[ending].map((source) => `${stem}.${source}`) : [path]),
    ...ENDINGS.map((added) => path + added),
    ...ENDINGS.map((added) => join(path, `index${added}`)),
  ].find(isFile);
}

function inProject(specifier: string, parent: string): string | undefined {
  if (/^\.\.?(\/|$)/.test(specifier))
    return fileAt(resolve(dirname(parent), specifier) + (/(^|\/)\.{0,2}$/.test(specifier) ? '/' : ''));
  if (isAbsolute(specifier)) return fileAt(specifier);
  return /^(node|file|data):/.test(specifier) ? undefined : aliasesFor(specifier, parent).map(fileAt).find(Boolean);
}

/** In TypeScript, its own rules come before Node's. */
export function resolveBeforeNode(specifier: string, parent: string): string | undefined {
  return NEEDS_COMPILING.test(parent) ? inProject(specifier, parent) : undefined;
}

/** The file that was meant where Node found none. Its error has the path that `exports`, `imports` or `main` led to. */
export function resolveAfterNode(specifier: string, parent: string, error: unknown): string | undefined {
  const { code = '', message, url } = error as NodeJS.ErrnoException & { url?: string };
  if (!NOT_FOUND.includes(code)) return undefined;
  const named = /^(?:Cannot find \w+|Directory import) '(.+?)'(?:$|\s|\. )/.exec(message)?.[1];
  const path = url?.startsWith('file:') ? fileURLToPath(url) : named;
  return inProject(specifier, parent) ?? (path && isAbsolute(path) ? fileAt(path) : undefined);
}
