// Follows each object that the project's code makes: what it is given, and where its frames come out.
import { types } from 'node:util';
import type { Feed, Instance } from './instance.ts';
import { report } from './report.ts';
import { type Call, type Code, callbackOf, callsByResult, isPlain, member, write, writeList } from './source.ts';
import { chunkListeners } from './web-streams.ts';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** How many calls that were given input are under way. */
export const nesting = { depth: 0 };

/** Any method may take a string or a list of numbers, so only one of these is thought to decode it. */
const TAKES_TEXT =
  /^(feed|write|push|parse|append|receive|process|consume|decode|add(Data|Chunk)|end$|_transform|(on|handle)(Data|Chunk))/i;
/** Any other call with no arguments before the input is taken for a question. */
const STARTS = /^(start|begin|open|init(iali[sz]e)?|set[uU]p|enable|activate)/;
const LISTENS = /^(on|once|addListener|addEventListener)$/;
const NODES_OWN =
  /^(Object|EventEmitter|EventTarget|Stream|Readable|Writable|Duplex|Transform|PassThrough|Array|Map|Set)$/;
const INHERITED = ['write', 'end', 'on', 'once', 'addListener', 'addEventListener', 'emit'];

const instances = new WeakMap<object, Instance>();
const isBytes = (value: unknown): boolean => types.isUint8Array(value) || types.isArrayBuffer(value);
const isByteList = (value: unknown): boolean =>
  Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'number' && item === (item & 0xff));
export const isInput = (value: unknown, method = ''): boolean =>
  isBytes(value) || (TAKES_TEXT.test(method) && (typeof value === 'string' || isByteList(value)));

/** Puts a method of the object's own in front of the one that it has. */
function intercept(
  object: object,
  key: string | symbol,
  around: (call: () => unknown, args: unknown[]) => unknown,
): void {
  const own = Object.getOwnPropertyDescriptor(object, key);
  if (own?.get || typeof Reflect.get(object, key) !== 'function') return;
  const value: Method = function (...args) {
    const method: Method = own?.value ?? Object.getPrototypeOf(object)[key];
    return around(() => method.apply(this, args), args);
  };
  Reflect.defineProperty(object, key, {
    value,
    writable: true,
    configurable: true,
    enumerable: own?.enumerable ?? false,
  });
}

/** Shows `see` a result, or what it resolves to, and leaves it as it is. */
function peek<T>(result: T, see: (value: unknown) => void): T {
  if (types.isPromise(result)) result.then(see).catch(() => {});
  else see(result);
  return result;
}

/** A source that a decoder was handed to read from. Its chunks are kept until there is someone to `take` them. */
export interface Pulled {
  from: 'stream' | 'web' | 'iterable' | 'file';
  early: unknown[];
  take(chunk: unknown): void;
}

const sources = new WeakMap<object, Pulled>();

export function watchSource(value: unknown): Pulled | undefined {
  if (typeof value !== 'object' || value === null || isBytes(value) || instances.has(value)) return undefined;
  if (sources.has(value)) return sources.get(value);
  const pulled: Pulled = {
    from: 'iterable',
    early: [],
    take: (chunk) => pulled.early.length < 4096 && pulled.early.push(chunk),
  };
  const has = (key: string | symbol): boolean => typeof Reflect.get(value, key) === 'function';
  const steps = (iterator: unknown, key: string): unknown => {
    intercept(Object(iterator), key, (call) => peek(call(), (step) => pulled.take(Object(step).value)));
    return iterator;
  };
  if (has('pipe') && has('read')) {
    pulled.from = 'stream';
    intercept(value, 'emit', (call, [event, chunk]) => {
      if (event === 'data') pulled.take(chunk);
      return call();
    });
  } else if (has('getReader')) {
    pulled.from = 'web';
    intercept(value, 'getReader', (call) => steps(call(), 'read'));
    intercept(value, Symbol.asyncIterator, (call) => steps(call(), 'next'));
  } else if (has('next') && (has(Symbol.asyncIterator) || has(Symbol.iterator))) steps(value, 'next');
  else if (has(Symbol.asyncIterator)) intercept(value, Symbol.asyncIterator, (call) => steps(call(), 'next'));
  else if (Array.isArray(value) && value.length && value.every(isBytes)) pulled.early = value.slice(0, 4096);
  else if (has('read')) {
    pulled.from = 'file';
    intercept(value, 'read', (call, [into, offset = 0]) =>
      peek(call(), (got) =>
        pulled.take(
          types.isUint8Array(into) ? Buffer.from(into.subarray(Number(offset), Number(offset) + Number(got))) : got,
        ),
      ),
    );
  } else return undefined;
  sources.set(value, pulled);
  return pulled;
}

function methodNames(object: object): (string | symbol)[] {
  const names = new Set<string | symbol>(INHERITED);
  for (let level = object; level; level = Object.getPrototypeOf(level)) {
    if (level !== object && NODES_OWN.test(level.constructor?.name ?? 'Object')) break;
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(level)))
      if (typeof value === 'function' && /^(?!_|constructor$)|^_(transform|write)$/.test(key)) names.add(key);
    if (Object.hasOwn(level, Symbol.iterator)) names.add(Symbol.iterator);
  }
  return [...names];
}

const functionsOf = (object: object): [string, Method][] =>
  Object.entries(Object.getOwnPropertyDescriptors(object)).flatMap(([key, { value }]): [string, Method][] =>
    typeof value === 'function' && !key.startsWith('_') ? [[key, value]] : [],
  );

const statement = (start: string): Code => ({ parts: [`parser${start}`], imports: [] });

function feedOf(instance: Instance, method: string, args: readonly unknown[] = [], inner = nesting.depth > 0): Feed {
  const known = instance.feeds.get(method);
  if (known) return known;
  const feed: Feed = { method, inner, chunks: [], size: 0, text: true };
  if (args.length > 1) {
    const more: Code = { parts: [], imports: [] };
    for (const arg of args.slice(1)) {
      more.parts.push(', ');
      if (arg === Object(args[0]).length) more.parts.push('chunk.length');
      else write(arg, more, '');
    }
    feed.more = more;
  }
  instance.feeds.set(method, feed);
  return feed;
}

const mayBeFrame = (value: unknown, object: object): boolean =>
  typeof value === 'string' || (typeof value === 'object' && value !== null && value !== object);

function follow(object: object, instance: Instance): void {
  let depth = 0;
  let given: Map<string, Method>;

  /** The test has called a method with something other than input. */
  function other(name: string | symbol, args: unknown[], result: unknown): void {
    const isFed = instance.feeds.size > 0;
    if (typeof name === 'string' && (args.length || STARTS.test(name)) && !isFed && instance.setUp.length < 12) {
      const code = statement(`${member(name)}(`);
      writeList(args, code, typeof args[0] === 'string' ? args[0] : name);
      if (!code.unwritten) instance.setUp.push({ ...code, parts: [...code.parts, ');'] });
    }
    if (args.length || !isFed) return;
    peek(result, (value) => {
      if (typeof name === 'string' && /^(end|finish|flush|final(ize)?|eof|close)$/i.test(name)) instance.end = name;
      else if (typeof value === 'boolean' && /^(has|can)[A-Z]/.test(String(name))) instance.ready = String(name);
      else if (mayBeFrame(value, object)) instance.polls.add(name);
      report(instance);
    });
  }

  function fed(name: string, args: unknown[], call: () => unknown): unknown {
    // A method that the test has replaced is a spy, and no place for a callback.
    for (const [key, value] of instance.feeds.size ? [] : functionsOf(object))
      if (given.get(key) !== value && !INHERITED.includes(key))
        instance.setUp.push({ parts: [`parser${member(key)} = `, callbackOf(key, value), ';'], imports: [] });
    const feed = feedOf(instance, name === 'end' && 'write' in object ? 'write' : name, instance.kind ? [] : args);
    report(instance, feed, args[0]);
    nesting.depth++;
    try {
      return peek(call(), (result) => {
        feed.returns ||= mayBeFrame(result, object);
        feed.list ??= isPlain(result) ? Object.keys(result).find((key) => Array.isArray(result[key])) : undefined;
        report(instance);
      });
    } finally {
      nesting.depth--;
    }
  }

  for (const name of methodNames(object))
    intercept(object, name, (call, args) => {
      const key = String(name);
      if ((name === 'emit' || LISTENS.test(key)) && typeof args[0] === 'string' && 'on' in object) {
        if (name === 'emit' || !depth) instance.events.add(args[0]);
        if (name === 'emit') report(instance);
        return call();
      }
      // A stream calls these itself, and not always from within `write`.
      if (depth || (key.startsWith('_') && instance.feeds.has('write'))) return call();
      depth++;
      try {
        if (isInput(args[0], key)) return fed(key, args, call);
        const result = call();
        other(name, args, result);
        return result;
      } finally {
        depth--;
      }
    });
  given = new Map(functionsOf(object));
}

function kindOf(object: Record<string, unknown>): Instance['kind'] {
  if (typeof object.pipe === 'function' && typeof object.write === 'function')
    return typeof object.read === 'function' || !object._writableState ? 'stream' : 'writable';
  return typeof Object(object.writable).getWriter === 'function' ? 'web' : undefined;
}

/** Takes up what a watched function returned. An outer function that returns it too takes it over. */
export function adopt(made: unknown, call: Call, how: { pulled?: Pulled; input: unknown; inner: boolean }): void {
  const { pulled, input, inner } = how;
  const object = Object(made);
  const known = instances.get(object);
  if (known) {
    if (!known.feeds.size && !call.unwritten && !call.takes) Object.assign(known, { call, setUp: [] });
    return;
  }
  const isMany = !call.isNew && (Symbol.asyncIterator in object || (Symbol.iterator in object && !isBytes(made)));
  const hasMethods =
    object === made &&
    !types.isPromise(made) &&
    !isBytes(made) &&
    !Array.isArray(made) &&
    !types.isGeneratorObject(made);
  const instance: Instance = { call, feeds: new Map(), setUp: [], polls: new Set(), events: new Set(), isMany };
  if (pulled) {
    instance.from = pulled.from;
    instance.isReader = hasMethods && (call.isNew || (isPlain(made) && functionsOf(object).length > 0));
    const feed = feedOf(instance, 'read', [], inner);
    // A function that is called again on the same source goes on with the same input.
    if (!Object.hasOwn(pulled, 'taken')) {
      Object.assign(pulled, {
        taken: true,
        take: (chunk: unknown) => isInput(chunk, 'feed') && report(instance, feed, chunk),
      });
      for (const chunk of pulled.early) pulled.take(chunk);
    }
  } else if (input !== undefined && (made !== undefined || call.origin.via))
    report(instance, feedOf(instance, call.origin.via ? 'feed' : call.name, [], inner), input);
  if (!hasMethods || (isPlain(made) && !functionsOf(object).length && !kindOf(object))) return;
  instance.kind = kindOf(object);
  instance.end = ['end', 'finish'].find((name) => typeof object[name] === 'function');
  instances.set(object, instance);
  callsByResult.set(object, call);
  if (instance.kind === 'web')
    chunkListeners.set(
      object.writable,
      (chunk) => isInput(chunk, 'feed') && report(instance, feedOf(instance, 'write'), chunk),
    );
  else follow(object, instance);
}
