// Writes the arguments that a test gave as the source of a subject.
import { basename, dirname } from 'node:path';
import { types } from 'node:util';
import type { Import } from '../sighting.ts';

/** Where a function is exported. With `via`, it is what that call of the export returned. */
export interface Origin {
  file: string;
  path: string[];
  via?: Call;
}

/** A function that a test passed in. */
export interface Callback {
  name: string;
  params: string[];
}

/** Source text, in parts, since how a callback is written depends on what others there are. */
export interface Code {
  parts: (string | Callback)[];
  imports: Import[];
  /** What had to be left out of it. */
  unwritten?: string;
}

export interface Call extends Code {
  origin: Origin;
  /** The name of what is called. */
  name: string;
  isNew: boolean;
  /** Its first argument is written as this word. */
  takes?: 'source' | 'input';
}

export const exportsByValue: WeakMap<object, Origin> = new WeakMap();
export const callsByResult: WeakMap<object, Call> = new WeakMap();

const TAKEN = /^(default|parser|reader|source|input|emit|fail|chunk|value|more|error|defineSubject)$/;
const LONGEST = 600;
const GLOBALS = new Map<unknown, string>([
  [String, 'String'],
  [Number, 'Number'],
]);

export const isName = (text: string): boolean => /^[a-z_$][\w$]*$/i.test(text);
export const member = (key: string): string =>
  isName(key) ? `.${key}` : `[${/^\d+$/.test(key) ? key : literal(key)}]`;
export const literal = (text: string): string =>
  `'${JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => ({ '\\"': '"', "'": "\\'" })[found] ?? found)}'`;

/** Jest's tests have an `Object` of their own. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** For a default export: the file's name, or its folder's, in camel case. */
function nameAfter(file: string): string {
  const names = [basename(file).split('.')[0], ...dirname(file).split(/[/\\]/).reverse()];
  const words = names.find((name) => !/^(index|main|src|lib|dist|build|source)$/.test(name))?.match(/[a-z][a-z\d]*/gi);
  return words?.map((word, index) => (index ? word[0].toUpperCase() + word.slice(1) : word)).join('') ?? 'decode';
}

function reference({ file, path: [exported, ...rest] }: Origin, code: Code, isClass = false): string {
  const wanted = exported === 'default' || !isName(exported) ? nameAfter(file) : exported;
  const cased = isClass && exported === 'default' && !rest.length ? wanted[0].toUpperCase() + wanted.slice(1) : wanted;
  const local = TAKEN.test(cased) ? cased[0].toUpperCase() + cased.slice(1) : cased;
  code.imports.push({ file, exported, local });
  code.parts.push(local + rest.map(member).join(''));
  return rest.at(-1) ?? local;
}

export function callbackOf(name: string, fn: object): Callback {
  const text = Function.prototype.toString.call(fn);
  const [, listed = '', single] = /^(?:async\s*)?(?:[\w$\s*]*\(([^)]*)\)|([\w$]+)\s*=>)/.exec(text) ?? [];
  const params =
    (single ?? listed.replace(/\{[^}]*\}|\[[^\]]*\]/g, 'value')).match(/(\.\.\.)?[\w$]+(?=\s*(,|=|$))/g) ?? [];
  // A mock takes anything, and so says nothing of what it is given.
  return { name, params: 'mock' in fn || 'callCount' in fn ? ['value'] : params };
}

function methodsOf(value: object): [string, unknown][] {
  const prototype = Object.getPrototypeOf(value);
  return Object.entries({ ...Object.getOwnPropertyDescriptors(prototype), ...Object.getOwnPropertyDescriptors(value) })
    .filter(([key, each]) => key !== 'constructor' && typeof each.value === 'function')
    .map(([key, each]) => [key, each.value]);
}

export function writeList(values: readonly unknown[], code: Code, name = '', depth = 0): void {
  for (const [index, value] of values.entries()) {
    if (index) code.parts.push(', ');
    write(value, code, name, depth);
  }
}

function writeFields(fields: [string, unknown][], code: Code, depth: number): void {
  for (const [index, [key, value]] of fields.entries()) {
    code.parts.push(index ? ', ' : '{ ', `${isName(key) ? key : literal(key)}: `);
    write(value, code, key, depth + 1);
  }
  code.parts.push(fields.length ? ' }' : '{}');
}

function scalar(value: unknown): string | undefined {
  if (typeof value === 'string') return value.length > LONGEST ? undefined : literal(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'symbol') return undefined;
  if (Object(value) !== value || types.isRegExp(value)) return String(value);
  if (types.isUint8Array(value) && value.length < LONGEST)
    return `Buffer.from('${Buffer.from(value).toString('hex')}', 'hex')`;
  if (typeof value === 'function' && /^function parse\(\) \{ \[native/.test(String(value))) return 'JSON.parse';
  return GLOBALS.get(value);
}

/** `name` is that of the field or the method that the value is given to. */
export function write(value: unknown, code: Code, name: string, depth = 0): void {
  const { parts } = code;
  const text = scalar(value);
  const object = Object(value);
  const [origin, made] = [exportsByValue.get(object), callsByResult.get(object)];
  if (text !== undefined) parts.push(text);
  else if (origin) reference(origin, code);
  else if (typeof value === 'function') parts.push(callbackOf(name, value));
  else if (made && !made.takes && !made.unwritten && !isPlain(value)) {
    parts.push(...made.parts);
    code.imports.push(...made.imports);
  } else if (depth > 4 || parts.length > 200 || object !== value) leaveOut('a value that is too large');
  else if (Array.isArray(value) || types.isSet(value) || types.isMap(value)) {
    const items = [...value];
    const [open, close] = Array.isArray(value) ? '[]' : [`new ${types.isSet(value) ? 'Set' : 'Map'}([`, '])'];
    if (items.length > 64) leaveOut('a long list');
    else {
      parts.push(open);
      writeList(items, code, name, depth + 1);
      parts.push(close);
    }
  } else if (isPlain(value)) writeFields(Object.entries(value).slice(0, 64), code, depth);
  else if (
    methodsOf(object).some(([key]) => /^(on|handle)[A-Z_a-z]/.test(key) && key !== 'once') &&
    !('pipe' in object)
  )
    writeFields(methodsOf(object), code, depth);
  else leaveOut(`a ${object.constructor?.name ?? 'value'}`);

  function leaveOut(what: string): void {
    code.unwritten ??= what;
    parts.push('undefined');
  }
}

export function callOf(origin: Origin, args: readonly unknown[], isNew: boolean, takes: Call['takes']): Call {
  const { via } = origin;
  const code: Code = via
    ? { parts: [...via.parts], imports: [...via.imports], unwritten: via.unwritten }
    : { parts: isNew ? ['new '] : [], imports: [] };
  const name = via ? via.name : reference(origin, code, isNew);
  const given = args.slice(takes ? 1 : 0, args.findLastIndex((arg) => arg !== undefined) + 1);
  code.parts.push('(', takes ? takes + (given.length ? ', ' : '') : '');
  writeList(given, code);
  code.parts.push(')');
  return { ...code, origin, name, isNew, takes };
}
