// The steps of `import`, for hooks that Node awaits and for those that it does not. install.ts puts them in place.
import { readFileSync } from 'node:fs';
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { readJson } from '../../core/json.ts';
import { at, isRecord } from '../../core/problem.ts';
import { decodeText } from '../../core/text.ts';
import type { Instrumenter } from '../../coverage/instrumenter.ts';
import { assignsExports, compile, formatOf, NEEDS_COMPILING } from './compile.ts';
import { facadeFor, link } from './exports.ts';
import type { Prepare } from './prepare.ts';
import { isFramecheck, resolveAfterNode, resolveBeforeNode } from './resolve.ts';

/** Ends the URL of a file that is to be an ES module whatever its package says. Those that it imports inherit it. */
export const AS_MODULE = '?as-module';

const fileOf = (url: string | undefined): string | undefined =>
  url?.startsWith('file:') ? fileURLToPath(url) : undefined;
const moduleOf = (source: string): LoadFnOutput => ({ format: 'module', source, shortCircuit: true });

/** The rest of a chain of hooks. */
export type Next<Context, Output> = (name: string, context: Context) => Output;

export class ImportHooks {
  readonly #instrumenter: Instrumenter | undefined;
  readonly #prepare: Prepare;

  constructor(instrumenter: Instrumenter | undefined, prepare: Prepare) {
    this.#instrumenter = instrumenter;
    this.#prepare = prepare;
  }

  async resolve(
    specifier: string,
    context: ResolveHookContext,
    next: Next<ResolveHookContext, ResolveFnOutput | Promise<ResolveFnOutput>>,
  ): Promise<ResolveFnOutput> {
    const { parentURL } = context;
    const request = this.#request(specifier, context);
    try {
      return this.#resolved(specifier, parentURL, await next(...request));
    } catch (error) {
      return this.#resolved(specifier, parentURL, await next(...this.#retry(specifier, context, error)));
    }
  }

  resolveSync(
    specifier: string,
    context: ResolveHookContext,
    next: Next<ResolveHookContext, ResolveFnOutput>,
  ): ResolveFnOutput {
    const { parentURL } = context;
    const request = this.#request(specifier, context);
    try {
      return this.#resolved(specifier, parentURL, next(...request));
    } catch (error) {
      return this.#resolved(specifier, parentURL, next(...this.#retry(specifier, context, error)));
    }
  }

  async load(
    url: string,
    context: LoadHookContext,
    next: Next<LoadHookContext, LoadFnOutput | Promise<LoadFnOutput>>,
  ): Promise<LoadFnOutput> {
    return this.#compiled(url, context) ?? this.#loaded(url, await next(url, context));
  }

  loadSync(url: string, context: LoadHookContext, next: Next<LoadHookContext, LoadFnOutput>): LoadFnOutput {
    return this.#compiled(url, context) ?? this.#loaded(url, next(url, context));
  }

  /** What to ask Node to resolve. */
  #request(specifier: string, context: ResolveHookContext): [string, ResolveHookContext] {
    if (isFramecheck(specifier)) return [specifier, { ...context, parentURL: import.meta.url }];
    const parent = fileOf(context.parentURL);
    const file = parent && resolveBeforeNode(specifier, parent);
    return [file ? pathToFileURL(file).href : specifier, context];
  }

  /** What to ask for next, once Node has failed with `error`. */
  #retry(specifier: string, context: ResolveHookContext, error: unknown): [string, ResolveHookContext] {
    const parent = fileOf(context.parentURL);
    const file = parent && resolveAfterNode(specifier, parent, error);
    if (!file) throw error;
    return [pathToFileURL(file).href, context];
  }

  #resolved(specifier: string, parentURL: string | undefined, found: ResolveFnOutput): ResolveFnOutput {
    const [parent, file] = [fileOf(parentURL), fileOf(found.url)];
    if (!parent || !file) return found;
    this.#instrumenter?.noteImport(parent, specifier, file);
    const inherits = parentURL?.endsWith(AS_MODULE) && NEEDS_COMPILING.test(found.url);
    return inherits ? { ...found, url: found.url + AS_MODULE } : found;
  }

  /** The module, if it is one that Node cannot load by itself. */
  #compiled(url: string, { importAttributes }: LoadHookContext): LoadFnOutput | undefined {
    const file = fileOf(url);
    if (!file) return undefined;
    if (NEEDS_COMPILING.test(file)) {
      const { code, names } = link(file);
      const forced = url.endsWith(AS_MODULE) && !file.endsWith('.cts') && !assignsExports(file);
      if (!forced && formatOf(file) === 'commonjs') return moduleOf(facadeFor(file, names));
      return moduleOf(this.#prepare(code, file, true, compile(file, 'module').map));
    }
    // TypeScript's users import JSON, and its fields by name, without the attribute that Node asks for.
    if (file.endsWith('.json') && !importAttributes?.type) {
      const data = at(relative('', file), () => readJson(file));
      return moduleOf(facadeFor(file, isRecord(data) ? Object.keys(data) : []));
    }
    if (!/\.m?js$/.test(file)) return undefined;
    // Node reads only UTF-8, and Windows PowerShell's `>` writes UTF-16.
    const bytes = readFileSync(file);
    const wide = bytes[0] >= 0xfe || bytes[0] === 0 || bytes[1] === 0;
    return wide ? moduleOf(this.#prepare(decodeText(bytes), file, true)) : undefined;
  }

  /** What Node loaded, with probes. CommonJS gets them from require-hooks.ts. */
  #loaded(url: string, output: LoadFnOutput): LoadFnOutput {
    const file = fileOf(url);
    const { format, source } = output;
    if (!this.#instrumenter || !file || !source || format !== 'module') return output;
    const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
    return { ...output, source: this.#prepare(text, file, true) };
  }
}
