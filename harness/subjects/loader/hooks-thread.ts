// The hooks of `module.register`, which Node runs in a thread of their own.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { Instrumenter } from '../../coverage/instrumenter.ts';
import { ImportHooks } from './import-hooks.ts';
import { preparer } from './prepare.ts';
import { hookRequireResolution } from './require-hooks.ts';

let hooks: ImportHooks;

export const initialize: InitializeHook<{ claimed?: Int32Array; port: MessagePort }> = ({ claimed, port }) => {
  const instrumenter = claimed && new Instrumenter(claimed);
  // exports.ts follows imports with `require.resolve`.
  hookRequireResolution(undefined);
  hooks = new ImportHooks(
    instrumenter,
    preparer(instrumenter, (script) => port.postMessage(script)),
  );
};

export const resolve: ResolveHook = (...args) => hooks.resolve(...args);

export const load: LoadHook = (...args) => hooks.load(...args);
