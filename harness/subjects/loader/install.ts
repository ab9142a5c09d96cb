import Module, {
  type LoadFnOutput,
  type LoadHookContext,
  type ResolveFnOutput,
  type ResolveHookContext,
} from 'node:module';
import { MessageChannel } from 'node:worker_threads';
import type { Instrumenter } from '../../coverage/instrumenter.ts';
import { noteScript, receiveScripts } from '../../coverage/scripts.ts';
import { ImportHooks } from './import-hooks.ts';
import { preparer } from './prepare.ts';
import { hookRequireLoading, hookRequireResolution } from './require-hooks.ts';

type Hook<Context, Output> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Output,
) => Output;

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
    resolve(specifier, context, next) {
      if (isRequire(context)) return next(specifier, context);
      const { parentURL } = context;
      const request = hooks.request(specifier, context);
      try {
        return hooks.resolved(specifier, parentURL, next(...request));
      } catch (error) {
        return hooks.resolved(specifier, parentURL, next(...hooks.retry(specifier, context, error)));
      }
    },
    load: (url, context, next) =>
      isRequire(context) ? next(url, context) : (hooks.load(url, context) ?? hooks.loaded(url, next(url, context))),
  });
}

/** From now on, `import` and `require` take TypeScript projects, and pass what they load through the instrumenter. */
export function installHooks(instrumenter?: Instrumenter): void {
  const prepare = preparer(instrumenter, noteScript);
  hookRequireResolution(instrumenter);
  hookRequireLoading(prepare);
  if (hasSoundSyncHooks()) hookInThisThread(new ImportHooks(instrumenter, prepare));
  else {
    const { port1, port2: port } = new MessageChannel();
    receiveScripts(port1);
    Module.register('./hooks-thread.js', import.meta.url, {
      data: { claimed: instrumenter?.claimed, port },
      transferList: [port],
    });
  }
}
