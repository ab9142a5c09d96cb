// Stands between the project's exported functions and their callers, and notices what they make.
import { types } from 'node:util';
import { adopt, isInput, nesting, watchSource } from './instances.ts';
import { type Call, callOf, exportsByValue, isPlain, type Origin } from './source.ts';

type Callable = (...args: unknown[]) => unknown;

/** After this many calls, a function is left to run at full speed. */
const MOST_CALLS = 3000;

const proxies = new WeakMap<object, Callable>();
const targets = new WeakMap<object, Callable>();

/** `make` runs the call. The arguments are written down first, since it may change them. */
function observe(origin: Origin, args: unknown[], isNew: boolean, make: () => unknown): unknown {
  let call: Call;
  let pulled: ReturnType<typeof watchSource>;
  try {
    pulled = watchSource(args[0]);
    call = callOf(origin, args, isNew, pulled ? 'source' : isInput(args[0], origin.path.at(-1)) ? 'input' : undefined);
  } catch {
    return make();
  }
  const input = call.takes === 'input' ? args[0] : undefined;
  const inner = nesting.depth > 0;
  const reads = Number(call.takes !== undefined);
  let made: unknown;
  nesting.depth += reads;
  try {
    made = make();
  } finally {
    nesting.depth -= reads;
  }
  // A function that another returns is watched as that call of it.
  if (
    typeof made === 'function' &&
    !call.takes &&
    !isNew &&
    !origin.via &&
    !Object.keys(made).length &&
    !made.prototype?.write
  )
    return watch(made, { ...origin, via: call });
  try {
    adopt(made, call, { pulled, input, inner });
  } catch {
    // The tests go on as if there were no tap.
  }
  return made;
}

function proxyFor(target: Callable, origin: Origin): Callable {
  let calls = 0;
  const proxy: Callable = new Proxy(target, {
    apply(_, self, args) {
      const make = (): unknown => Reflect.apply(target, targets.get(self) ?? self, args);
      return ++calls > MOST_CALLS ? make() : observe(origin, args, false, make);
    },
    construct(_, args, newTarget) {
      const make = (): object => Reflect.construct(target, args, newTarget === proxy ? target : newTarget);
      // A subclass of the project's own is watched by itself.
      const isBase = newTarget !== proxy && proxies.has(newTarget);
      return isBase || ++calls > MOST_CALLS ? make() : (observe(origin, args, true, make) as object);
    },
    get(_, key) {
      const value = Reflect.get(target, key);
      const isStatic = typeof key === 'string' && Object.getOwnPropertyDescriptor(target, key)?.writable;
      return isStatic && typeof value === 'function' && key !== 'super_' && origin.path.length < 3
        ? watch(value, { ...origin, path: [...origin.path, key] })
        : value;
    },
  });
  targets.set(proxy, target);
  return proxy;
}

/** Replaces the members of an object where it is. It says whether each could be. */
function watchMembers(holder: object, originOf: (key: string) => Origin): boolean {
  const done = Object.entries(Object.getOwnPropertyDescriptors(holder)).map(([key, { get, value, writable }]) => {
    if (get) return Reflect.defineProperty(holder, key, { get: () => watch(get.call(holder), originOf(key)) });
    const watched = watch(value, originOf(key));
    return watched === value || (writable === true && Reflect.set(holder, key, watched));
  });
  return done.every(Boolean);
}

/** What the tests get in place of an export. */
export function watch(value: unknown, origin: Origin): unknown {
  if (isPlain(value) && origin.path.length === 1 && !exportsByValue.has(value)) {
    exportsByValue.set(value, origin);
    if (Object.values(Object.getOwnPropertyDescriptors(value)).some((each) => typeof each.value === 'function'))
      watchMembers(value, (key) => ({ ...origin, path: [...origin.path, key] }));
  }
  if (typeof value !== 'function' || targets.has(value) || value.prototype instanceof Error) return value;
  if (!origin.via && proxies.has(value)) return proxies.get(value);
  const proxy = proxyFor(value as Callable, origin);
  proxies.set(value, proxy);
  if (!origin.via) exportsByValue.set(proxy, origin).set(value, origin);
  return proxy;
}

/** What the tests get in place of a module's `exports`. */
export function watchExports(exports: unknown, file: string, isModule = false): unknown {
  const named = isModule || Object(exports).__esModule === true;
  if (typeof exports !== 'object' || exports === null) return watch(exports, { file, path: ['default'] });
  if (types.isModuleNamespaceObject(exports) || !(named || isPlain(exports))) return exports;
  // An ES module can name only those exports of CommonJS that Node finds in its text.
  const originOf = (key: string): Origin => ({
    file,
    path: named || !file.endsWith('.cjs') ? [key] : ['default', key],
  });
  if (watchMembers(exports, originOf)) return exports;
  const copy = {};
  for (const [key, { enumerable }] of Object.entries(Object.getOwnPropertyDescriptors(exports)))
    Object.defineProperty(copy, key, { enumerable, get: () => watch(Reflect.get(exports, key), originOf(key)) });
  return copy;
}
