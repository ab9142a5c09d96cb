// Loaded into each Node.js process of the tests. It passes the exports of the project's modules through `watch`.
import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import { isOwn, rebindExports, TAP } from './modules.ts';
import { watch, watchExports } from './watch.ts';
import { watchTransformStreams } from './web-streams.ts';

type Wrapper = (this: unknown, ...args: unknown[]) => unknown;
const pathOf = (name: unknown): string =>
  typeof name !== 'string' ? '' : name.startsWith('file:') ? fileURLToPath(name) : name.split('?')[0];

const tap = (value: unknown, file: string, exported: string): unknown => watch(value, { file, path: [exported] });
Reflect.set(globalThis, Symbol.for(TAP), tap);

function tapModule(module: { exports: unknown }, file: string): void {
  const watched = watchExports(module.exports, file);
  if (watched !== module.exports) Reflect.set(module, 'exports', watched);
}

/** Every way to `require` ends here, whatever compiled the source. */
function tapRequire(): void {
  const prototype = Module.prototype as unknown as { _compile(code: string, file: string, format?: string): unknown };
  const compile = prototype._compile;
  prototype._compile = function (this: Module, code, file, ...rest) {
    if (!isOwn(file)) return compile.call(this, code, file, ...rest);
    if (rest[0] === 'module') return compile.call(this, rebindExports(code, file), file, ...rest);
    const result = compile.call(this, code, file, ...rest);
    tapModule(this, file);
    return result;
  };
}

/** Jest and Vitest make a function of each module. `names` are its parameters. */
function tapWrapper(wrapper: Wrapper, names: readonly string[], file: string): Wrapper {
  const [exports, module] = ['__vite_ssr_exports__', 'module'].map((name) => names.indexOf(name));
  if (exports < 0 && module < 0) return wrapper;
  return function (...args) {
    const result = wrapper.apply(this, args);
    if (exports >= 0) return Promise.resolve(result).then(() => void watchExports(args[exports], file, true));
    tapModule(args[module] as Module, file);
    return result;
  };
}

function tapEvaluated(value: unknown, file: string): unknown {
  if (typeof value === 'function') {
    const names = /\(([^)]*)\)/.exec(String(value))?.[1].split(/\s*,\s*/) ?? [];
    return tapWrapper(value as Wrapper, names, file);
  }
  // Up to version 29, Jest puts the function in an object.
  const holder = Object(value);
  for (const key of Object.keys(holder)) if (key.includes('anonymous')) holder[key] = tapEvaluated(holder[key], file);
  return value;
}

function tapVm(): void {
  const fileIn = (options: unknown): string | undefined =>
    [pathOf(typeof options === 'string' ? options : (Object(options).filename ?? Object(options).identifier))].find(
      isOwn,
    );
  const { runInThisContext, runInContext, compileFunction, Script, SourceTextModule } = vm;
  const tapped = (value: unknown, file?: string): unknown => (file ? tapEvaluated(value, file) : value);
  vm.runInThisContext = (code, options) => tapped(runInThisContext(code, options), fileIn(options));
  vm.runInContext = (code, context, options) => tapped(runInContext(code, context, options), fileIn(options));
  vm.compileFunction = (code, names, options) => {
    const [made, file] = [compileFunction(code, names, options), fileIn(options)];
    return file ? tapWrapper(made as Wrapper, names ?? [], file) : made;
  };
  vm.Script = class extends Script {
    readonly #file: string | undefined;
    constructor(code: string, options?: vm.ScriptOptions | string) {
      super(code, options);
      this.#file = fileIn(options);
    }
    override runInContext(...args: Parameters<vm.Script['runInContext']>): unknown {
      return tapped(super.runInContext(...args), this.#file);
    }
  };
  if (SourceTextModule)
    vm.SourceTextModule = class extends SourceTextModule {
      constructor(code: string, options?: vm.SourceTextModuleOptions) {
        const file = fileIn(options);
        if (file && options?.context) Reflect.set(options.context, Symbol.for(TAP), tap);
        super(file ? rebindExports(code, file) : code, options);
      }
    };
  Module.syncBuiltinESMExports();
}

tapRequire();
tapVm();
watchTransformStreams();
Module.register('./import-hook.js', import.meta.url);
// Mocha would `require` tests that are ES modules, and no hook sees what those import.
if (/mocha/.test(process.argv[1] ?? '')) Reflect.defineProperty(process.features, 'require_module', { value: false });
