// Any JavaScript value as JSON, and back. What JSON lacks is an object with one tag: { "$hex": "6162" },
// { "$bigint": "1" }, { "$number": "NaN" }, { "$date": 0 }, { "$undefined": true }. A key that begins with "$." is a field that
// Object.keys does not list, such as a getter. A key of the value's own that begins with "$" gets a second one.

import { types } from 'node:util';
import { toBuffer } from './bytes.ts';
import { isRecord, messageOf } from './problem.ts';

const DEEPEST = 200;
/** A getter may make a new object with the same getter, without end. */
const DEEPEST_GETTER = 3;

export const hiddenKey = (name: string): string => `$.${name}`;
export const isHiddenKey = (key: string): boolean => key.startsWith('$.');
export const visibleKey = (key: string): string => (isHiddenKey(key) ? key.slice(2) : key);
export const CLASS_KEY: string = hiddenKey('constructor');

/** What can be read of a class's instances besides their own fields. */
interface ClassShape {
  name: string;
  getters: string[];
  /** For a class with private fields: its methods that look as if they only read. */
  readers: string[];
  hasPrivateFields: boolean;
  hasMethods: boolean;
}

const shapes = new WeakMap<object, ClassShape>();

function shapeOf(prototype: object): ClassShape {
  const known = shapes.get(prototype);
  if (known) return known;
  const name = String(prototype.constructor?.name ?? '');
  const shape: ClassShape = { name, getters: [], readers: [], hasPrivateFields: false, hasMethods: false };
  for (let level = prototype; level && Object.getPrototypeOf(level); level = Object.getPrototypeOf(level)) {
    for (const [key, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (get) shape.getters.push(key);
      else if (typeof value !== 'function') continue;
      // The second and third are what esbuild and tsc turn private fields into.
      else if (key === 'constructor') shape.hasPrivateFields ||= /this\.#|__private|PrivateField/.test(String(value));
      else {
        shape.hasMethods = true;
        if (value.length === 0 && /^(toJSON|toString|get[A-Z]\w*)$/.test(key)) shape.readers.push(key);
      }
    }
  }
  shapes.set(prototype, shape);
  return shape;
}

function unreadable(value: object): string | undefined {
  const { then, pipe, getReader } = value as Record<string, unknown>;
  if (typeof then === 'function') return 'a promise';
  if (typeof pipe === 'function' || typeof getReader === 'function' || Symbol.asyncIterator in value) return 'a stream';
  if (value instanceof Blob) return 'a Blob';
  return types.isWeakMap(value) || types.isWeakSet(value) || value instanceof WeakRef ? 'a weak reference' : undefined;
}

const hex = (bytes: Uint8Array): string => `{"$hex":"${toBuffer(bytes).toString('hex')}"}`;

/** The keys of a record as they were read, and then in sorted order, each with the text that goes before its value. */
interface Layout {
  keys: readonly string[];
  sorted: (readonly [key: string, label: string])[];
}

const MOST_LAYOUTS = 256;
/** By their last key. Frames come in a few shapes, and sorting and quoting keys anew was most of a snapshot's cost. */
const layouts = new Map<string | undefined, Layout[]>();

function layoutOf(keys: readonly string[]): Layout {
  const alike = layouts.get(keys.at(-1)) ?? [];
  const known = alike.find(
    (each) => each.keys.length === keys.length && each.keys.every((key, at) => key === keys[at]),
  );
  if (known) return known;
  const sorted = keys.toSorted().map((key, index) => [key, `${index ? ',' : ''}${JSON.stringify(key)}:`] as const);
  const layout = { keys, sorted };
  if (layouts.size >= MOST_LAYOUTS) layouts.clear();
  if (keys.length <= 64 && keys.every((key) => key.length <= 64))
    layouts.set(keys.at(-1), [layout, ...alike.slice(0, 7)]);
  return layout;
}

class Writer {
  opaque: string | undefined;
  readonly #parents: object[] = [];
  readonly #path: string[] = [];
  readonly #ignored: readonly string[] | undefined;
  #getterDepth = 0;

  constructor(ignored: readonly string[] | undefined) {
    this.#ignored = ignored;
  }

  write(value: unknown): string {
    switch (typeof value) {
      case 'string':
        return JSON.stringify(value);
      case 'boolean':
        return value ? 'true' : 'false';
      case 'number':
        return Number.isFinite(value) ? String(value) : `{"$number":"${value}"}`;
      case 'bigint':
        return `{"$bigint":"${value}"}`;
      case 'undefined':
        return '{"$undefined":true}';
      case 'symbol':
        return JSON.stringify(String(value));
      case 'function':
        return this.#refuse('a function');
    }
    if (value === null) return 'null';
    if (value instanceof Uint8Array) return hex(value);
    if (this.#parents.includes(value as object)) return '{"$cycle":true}';
    if (this.#parents.length > DEEPEST) return '{"$deep":true}';
    this.#parents.push(value as object);
    const json = this.#object(value as object);
    this.#parents.pop();
    return json;
  }

  #refuse(what: string): string {
    if (!this.#getterDepth)
      this.opaque ??= `${this.#path.length ? `the field "${this.#path.join('.')}"` : 'it'} is ${what}`;
    return `{"$opaque":${JSON.stringify(what)}}`;
  }

  #object(value: object): string {
    if (Array.isArray(value)) return `[${Array.from(value, (item) => this.write(item))}]`;
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype || prototype === null) return this.#record(this.#ownFields(value));
    if (types.isAnyArrayBuffer(value)) return hex(new Uint8Array(value));
    if (ArrayBuffer.isView(value)) return hex(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    if (types.isDate(value)) return `{"$date":${this.write(value.getTime())}}`;
    if (types.isRegExp(value) || value instanceof URL) return `{"$text":${JSON.stringify(String(value))}}`;
    if (types.isBoxedPrimitive(value)) return this.write(value.valueOf());
    const { toUint8Array } = value as { toUint8Array?: unknown };
    if (typeof toUint8Array === 'function') return this.write(toUint8Array.call(value));
    const what = unreadable(value);
    if (what) return this.#refuse(what);
    if (!(Symbol.iterator in value)) return this.#instance(value, shapeOf(prototype));
    // Lists of byte arrays, such as bl, keep their cuts inside; only the bytes that they hold count.
    const items = Array.from(value as Iterable<unknown>);
    const bytes = items.length > 0 && items.every((item) => item instanceof Uint8Array);
    return this.write(bytes ? Buffer.concat(items) : items);
  }

  #ownFields(value: object): Map<string, string> {
    const fields = new Map<string, string>();
    for (const key of Reflect.ownKeys(value)) {
      const name = String(key);
      const listed = typeof key === 'string' && Object.prototype.propertyIsEnumerable.call(value, key);
      const escaped = name.startsWith('$') ? `$${name}` : name;
      this.#field(fields, listed ? escaped : hiddenKey(escaped), () => Reflect.get(value, key));
    }
    return fields;
  }

  #field(fields: Map<string, string>, key: string, read: () => unknown): void {
    if (this.#ignored?.includes(visibleKey(key).replace(/^\$\$/, '$'))) return;
    this.#path.push(visibleKey(key));
    let item: unknown;
    try {
      item = read();
    } catch (error) {
      item = `(throws ${messageOf(error)})`;
    }
    if (item !== undefined) fields.set(key, this.write(item));
    this.#path.pop();
  }

  #instance(value: object, shape: ClassShape): string {
    const record = value as Record<string, unknown>;
    // A stack and a time stamp differ from run to run, so errors and events count by a few fields only.
    const chosen =
      value instanceof Error || types.isNativeError(value)
        ? ['message']
        : value instanceof Event
          ? ['type', 'data', 'lastEventId']
          : [];
    const fields = this.#ownFields(chosen.length ? Object.fromEntries(Object.entries(value)) : value);
    for (const key of chosen) this.#field(fields, key, () => record[key]);
    const own = fields.size;
    const secretive = shape.hasPrivateFields || (own === 0 && shape.hasMethods);
    if (!chosen.length && this.#getterDepth < DEEPEST_GETTER) {
      this.#getterDepth++;
      for (const key of shape.getters) this.#field(fields, hiddenKey(key), () => record[key]);
      for (const key of secretive ? shape.readers : [])
        this.#field(fields, hiddenKey(key), () => (record[key] as () => unknown)());
      this.#getterDepth--;
      const isIgnored = [...shape.getters, ...Object.keys(value)].some((key) => this.#ignored?.includes(key));
      if (secretive && fields.size === own && !isIgnored) this.#refuse(`a ${shape.name} whose content is private`);
    }
    return this.#record(fields.set(CLASS_KEY, JSON.stringify(shape.name)));
  }

  #record(fields: Map<string, string>): string {
    const parts = layoutOf([...fields.keys()]).sorted.map(([key, label]) => label + fields.get(key));
    return `{${parts.join('')}}`;
  }
}

/** The content of a value as it is now. Key order and the kind of byte array do not matter. `ignored` fields are not read. */
export function snapshot(value: unknown, ignored?: readonly string[]): Structured {
  const writer = new Writer(ignored);
  const $json = writer.write(value);
  return writer.opaque ? { $json, opaque: writer.opaque } : { $json };
}

function sortedJson(json: unknown): string {
  if (Array.isArray(json)) return `[${json.map(sortedJson)}]`;
  if (!isRecord(json)) return JSON.stringify(json);
  const keys = Object.keys(json).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${sortedJson(json[key])}`)}}`;
}

/** A value from a file or another process, which is JSON with these tags already. */
export function fromJson(json: unknown): Structured {
  return { $json: sortedJson(json) };
}

/** Plain objects, arrays and buffers with the content of a snapshot's JSON. */
export function revive(json: unknown): unknown {
  if (Array.isArray(json)) return json.map(revive);
  if (!isRecord(json)) return json;
  if ('$hex' in json) return Buffer.from(String(json.$hex), 'hex');
  if ('$bigint' in json) return BigInt(String(json.$bigint));
  if ('$number' in json) return Number(json.$number);
  if ('$date' in json) return new Date(Number(revive(json.$date)));
  if ('$text' in json) return json.$text;
  if ('$undefined' in json) return undefined;
  // A function, so that a snapshot of the revived value is opaque again.
  if ('$opaque' in json) return (): unknown => json.$opaque;
  const fields = Object.entries(json).filter(([key]) => key !== CLASS_KEY);
  return Object.fromEntries(fields.map(([key, item]) => [visibleKey(key).replace(/^\$\$/, '$'), revive(item)]));
}

/** A frame that is neither bytes nor a string, such as an object or a number. It is plain data, and cannot change. */
export interface Structured {
  /** Its content as JSON with sorted keys, so equal content is equal text. See snapshot.ts for what JSON lacks. */
  readonly $json: string;
  /** Names a part of it that could not be read, such as a promise. */
  readonly opaque?: string;
}
