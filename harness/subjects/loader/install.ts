import Module, {
  createRequire,
  type ImportAttributes,
  type LoadFnOutput,
  type LoadHookContext,
  type ResolveFnOutput,
  type ResolveHookContext,
} from 'node:module';
import { MessageChannel } from 'node:worker_threads';
import type { Instrumenter } from '../../coverage/instrumenter.ts';
import { noteScript, receiveScripts } from '../../coverage/scripts.ts';
import { ImportHooks, type Next } from './import-hooks.ts';
import { preparer } from './prepare.ts';
import { hookRequireLoading, hookRequireResolution } from './require-hooks.ts';

type Hook<Context, Output> = (name: string, context: Context, next: Next<Context, Output>) => Output;

/** The types of Node 20 lack it. */
const { registerHooks } = Module as unknown as {
  registerHooks(hooks: {
    resolve: Hook<ResolveHookContext, ResolveFnOutput>;
    load: Hook<LoadHookContext, LoadFnOutput>;
  }): void;
};

/** Before these releases, CommonJS that is imported under such hooks gets a `require` that bypasses require-hooks.ts. */
function hasSoundSyncHooks(): boolean {
  const [major, minor, patch] = process.versions.node.split('.').map(Number);
  const release = minor * 1000 + patch;
  return major >= 26 || (major === 25 && release >= 1000) || (major === 24 && release >= 11_001);
}

/** These hooks are also called for `require`, which has its own. */
const isRequire = ({ conditions }: { conditions?: Iterable<string> }): boolean =>
  [...(conditions ?? [])].includes('require');

function hookInThisThread(hooks: ImportHooks): void {
  registerHooks({
    resolve: (specifier, context, next) =>
      isRequire(context) ? next(specifier, context) : hooks.resolveSync(specifier, context, next),
    load: (url, context, next) => (isRequire(context) ? next(url, context) : hooks.loadSync(url, context, next)),
  });
}

type Resolve<Output> = (specifier: string, parentURL: string | undefined, attributes: ImportAttributes) => Output;

/** The loader inside Node 20. */
interface InnerLoader {
  resolve: Resolve<ResolveFnOutput | Promise<ResolveFnOutput>>;
  resolveSync: Resolve<ResolveFnOutput>;
  load(url: string, context: LoadHookContext): Promise<LoadFnOutput>;
}

/**
 * The thread that `module.register` starts is a quarter of a worker's start-up. Node 20 gets no more releases, so its
 * own loader can be relied on instead, in a process that has been given `--expose-internals`.
 */
function hookInsideNode20(hooks: ImportHooks): void {
  const loader: InnerLoader = createRequire(import.meta.url)(
    'internal/modules/esm/loader',
  ).getOrInitializeCascadedLoader();
  const { resolve, resolveSync, load } = loader;
  const asNext =
    <Output>(own: Resolve<Output>): Next<ResolveHookContext, Output> =>
    (specifier, { parentURL, importAttributes }) =>
      own.call(loader, specifier, parentURL, importAttributes);
  const contextOf = (parentURL: string | undefined, importAttributes: ImportAttributes = {}): ResolveHookContext =>
    ({ parentURL, importAttributes }) as ResolveHookContext;
  loader.resolve = (specifier, ...rest) => hooks.resolve(`${specifier}`, contextOf(...rest), asNext(resolve));
  loader.resolveSync = (specifier, ...rest) =>
    hooks.resolveSync(`${specifier}`, contextOf(...rest), asNext(resolveSync));
  loader.load = async (url, context) => ({ responseURL: url, ...(await hooks.load(url, context, load.bind(loader))) });
}

/** From now on, `import` and `require` take TypeScript projects, and pass what they load through the instrumenter. */
export function installHooks(instrumenter?: Instrumenter): void {
  const prepare = preparer(instrumenter, noteScript);
  hookRequireResolution(instrumenter);
  hookRequireLoading(prepare);
  if (hasSoundSyncHooks()) hookInThisThread(new ImportHooks(instrumenter, prepare));
  else if (process.versions.node.startsWith('20.') && process.execArgv.includes('--expose-internals'))
    hookInsideNode20(new ImportHooks(instrumenter, prepare));
  else {
    const { port1, port2: port } = new MessageChannel();
    receiveScripts(port1);
    Module.register('./hooks-thread.js', import.meta.url, {
      data: { claimed: instrumenter?.claimed, port },
      transferList: [port],
    });
  }
}
