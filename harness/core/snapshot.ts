// Any JavaScript value as JSON, and back. What JSON lacks is an object with one tag: { "$hex": "6162" },
// { "$bigint": "1" }, { "$number": "NaN" }, { "$date": 0 }, { "$undefined": true }. A key that begins with "$." is a field that
// Object.keys does not list, such as a getter. A key of the value's own that begins with "$" gets a second one.

import { types } from 'node:util';
import { toBuffer } from './bytes.ts';
import { IS_COMPARING } from './comparing.ts';
import { isRecord, messageOf } from './problem.ts';

/** Lists of pairs that were maps before they were revived. */
const revivedMaps = new WeakSet<object>();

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

const HEX_DIGITS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

function hex(bytes: Uint8Array): string {
  // For a few bytes a loop beats the call into native code.
  let digits = bytes.length > 24 ? toBuffer(bytes).toString('hex') : '';
  if (bytes.length <= 24) for (let index = 0; index < bytes.length; index++) digits += HEX_DIGITS[bytes[index]];
  return `{"$hex":"${digits}"}`;
}

/** How records with the same keys are written: each key in sorted order, with the text that goes before its value. */
interface Layout {
  keys: readonly string[];
  sorted: { key: string; label: string }[];
}

const MOST_LAYOUTS = 256;
/** By their last key. Frames come in a few shapes, and sorting and quoting keys anew was most of a snapshot's cost. */
const layouts = new Map<string | undefined, Layout[]>();

const escaped = (name: string): string => (name.startsWith('$') ? `$${name}` : name);

function layoutOf(keys: readonly string[]): Layout {
  const alike = layouts.get(keys[keys.length - 1]) ?? [];
  for (const known of alike) {
    let same = 0;
    while (same < keys.length && known.keys[same] === keys[same]) same++;
    if (same === keys.length && same === known.keys.length) return known;
  }
  const layout = { keys, sorted: keys.toSorted().map((key) => ({ key, label: `,${JSON.stringify(key)}:` })) };
  if (layouts.size >= MOST_LAYOUTS) layouts.clear();
  if (keys.length <= 64 && keys.every((key) => key.length <= 64))
    layouts.set(keys.at(-1), [layout, ...alike.slice(0, 7)]);
  return layout;
}

/** The text that begins the record of an instance, by its prototype, for classes that are no more than their fields. */
const plainClasses = new WeakMap<object, string>();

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
    if (IS_COMPARING && (types.isMap(value) || revivedMaps.has(value)))
      return `{"$map":${this.write([...(value as Iterable<unknown>)])}}`;
    if (Array.isArray(value)) {
      let items = '';
      for (let index = 0; index < value.length; index++) items += (index ? ',' : '') + this.write(value[index]);
      return `[${items}]`;
    }
    const prototype = Object.getPrototypeOf(value);
    const isPlain = prototype === Object.prototype || prototype === null;
    const opening = isPlain ? '' : plainClasses.get(prototype);
    const quick = opening === undefined ? undefined : this.#listedFields(value, opening);
    if (quick !== undefined) return quick;
    if (isPlain) return this.#record(this.#ownFields(value));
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

  /** The hot path: a record whose fields are all listed, and sort after the name of its class. Nothing for any other. */
  #listedFields(value: object, opening: string): string | undefined {
    const keys = Object.keys(value);
    if (!keys.length || Reflect.ownKeys(value).length !== keys.length || (opening && unreadable(value)))
      return undefined;
    const { sorted } = layoutOf(keys);
    if (sorted[0].key < '%') return undefined;
    let fields = opening;
    for (const { key, label } of sorted) {
      const json = this.#read(value as Record<string, unknown>, key);
      if (json !== undefined) fields += label + json;
    }
    return `{${fields.slice(1)}}`;
  }

  #ownFields(value: object): Map<string, string> {
    const fields = new Map<string, string>();
    for (const key of Reflect.ownKeys(value)) {
      const name = escaped(String(key));
      const listed = typeof key === 'string' && Object.prototype.propertyIsEnumerable.call(value, key);
      this.#field(fields, listed ? name : hiddenKey(name), value, key);
    }
    return fields;
  }

  /** A field as JSON, or nothing if it is absent or ignored. A field that is `called` is a method, and counts by its result. */
  #read(holder: object, key: PropertyKey, called = false): string | undefined {
    if (this.#ignored?.includes(String(key))) return undefined;
    let item: unknown;
    try {
      item = (holder as Record<PropertyKey, unknown>)[key];
      if (called) item = (item as () => unknown).call(holder);
    } catch (error) {
      item = `(throws ${messageOf(error)})`;
    }
    if (item === undefined) return undefined;
    this.#path.push(String(key));
    const json = this.write(item);
    this.#path.pop();
    return json;
  }

  #field(fields: Map<string, string>, name: string, holder: object, key: PropertyKey, called = false): void {
    const json = this.#read(holder, key, called);
    if (json !== undefined) fields.set(name, json);
  }

  #instance(value: object, shape: ClassShape): string {
    // A stack and a time stamp differ from run to run, so errors and events count by a few fields only.
    const chosen =
      value instanceof Error || types.isNativeError(value)
        ? ['message']
        : value instanceof Event
          ? ['type', 'data', 'lastEventId']
          : [];
    const fields = this.#ownFields(chosen.length ? Object.fromEntries(Object.entries(value)) : value);
    for (const key of chosen) this.#field(fields, key, value, key);
    if (!chosen.length && !shape.getters.length && !shape.hasPrivateFields)
      plainClasses.set(Object.getPrototypeOf(value), `,"${CLASS_KEY}":${JSON.stringify(shape.name)}`);
    const own = fields.size;
    const secretive = shape.hasPrivateFields || (own === 0 && shape.hasMethods);
    if (!chosen.length && this.#getterDepth < DEEPEST_GETTER) {
      this.#getterDepth++;
      for (const key of shape.getters) this.#field(fields, hiddenKey(key), value, key);
      for (const key of secretive ? shape.readers : []) this.#field(fields, hiddenKey(key), value, key, true);
      this.#getterDepth--;
      const isIgnored = [...shape.getters, ...Object.keys(value)].some((key) => this.#ignored?.includes(key));
      if (secretive && fields.size === own && !isIgnored) this.#refuse(`a ${shape.name} whose content is private`);
    }
    return this.#record(fields.set(CLASS_KEY, JSON.stringify(shape.name)));
  }

  #record(fields: Map<string, string>): string {
    const parts = layoutOf([...fields.keys()]).sorted.map(({ key, label }) => label + fields.get(key));
    return `{${parts.join('').slice(1)}}`;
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
  if ('$map' in json) {
    const pairs = revive(json.$map) as unknown[];
    revivedMaps.add(pairs);
    return pairs;
  }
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
