// Tells from the syntax of an export which style of decoder it is, and writes the code that plugs it in.
import type { AnyNode } from 'acorn';
import { nameOf, nodesIn, type Outline } from './module-outline.ts';

export interface Wiring {
  /** In words: "a Node stream". */
  style: string;
  /** The `decoder` field of a subject. */
  lines: string[];
  /** What the syntax left open. */
  guesses: string[];
}

type Callable = Extract<AnyNode, { params: unknown }>;

/** A class or a function, with the members of what it makes. */
interface Maker {
  node: AnyNode;
  /** `new Parser` or `createParser`. */
  call: string;
  params: AnyNode[];
  members: Map<string, AnyNode | null | undefined>;
  /** The classes that it extends, or what it calls to make its result. */
  bases: string[];
  outline: Outline;
}

const FEEDS = ['feed', 'write', 'push', 'parse', 'decode', 'append', 'receive', 'process', 'execute', 'consume', 'add'];
const ENDS = ['end', 'finish', 'flush'];
const CALLBACK =
  /^(on[A-Z_]\w*|on(message|frame|data|packet|error)|\w*([cC]allback|[hH]andler|[lL]istener)|cb|emit|sink)$/;
const FAILURE = /err|fail|invalid|corrupt/i;
const LIFECYCLE = /^(on_?)?(end|close|finish|drain|done|open|ready|connect|reset|debug|log|warn)/i;

const isCallable = (node: AnyNode | null | undefined): node is Callable => !!node && 'params' in node;
const isClass = (node: AnyNode | undefined) => node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression';
const callsIn = (node: AnyNode) => [...nodesIn(node)].filter((each) => each.type === 'CallExpression');
const sinkFor = (name: string): string => (FAILURE.test(name) ? 'fail' : LIFECYCLE.test(name) ? '() => {}' : 'emit');

/** What a function returns itself, and not from a function within it. */
function resultsOf({ body }: Callable): AnyNode[] {
  if (body.type !== 'BlockStatement') return [body];
  const all = [...nodesIn(body)];
  const inner = all.filter(isCallable);
  return all.flatMap((node) =>
    node.type === 'ReturnStatement' && !inner.some(({ start, end }) => start <= node.start && node.end <= end)
      ? (node.argument ?? [])
      : [],
  );
}

function makerOf(node: AnyNode, name: string, outline: Outline, depth = 0): Maker | undefined {
  const inherited = (base: string): Maker | undefined => {
    const declared = outline.declared.get(base);
    return declared && depth < 4 ? makerOf(declared, base, outline, depth + 1) : undefined;
  };
  if (isClass(node)) {
    const base = nameOf(node.superClass);
    const parent = inherited(base);
    const members = new Map(parent?.members);
    for (const member of node.body.body)
      if (member.type !== 'StaticBlock' && !member.static && member.key.type === 'Identifier')
        members.set(member.key.name, member.value);
    const made = members.get('constructor');
    const params = isCallable(made) ? made.params : [];
    return { node, call: `new ${name}`, params, members, bases: [base, ...(parent?.bases ?? [])], outline };
  }
  if (!isCallable(node)) return undefined;
  const locals = [...nodesIn(node)].filter((each) => each.type === 'VariableDeclarator');
  const results = resultsOf(node).map(
    (result) => locals.find(({ id }) => nameOf(id) === nameOf(result))?.init ?? result,
  );
  const members: Maker['members'] = new Map();
  for (const property of results.flatMap((result) => (result.type === 'ObjectExpression' ? result.properties : [])))
    if (property.type === 'Property') members.set(nameOf(property.key), property.value);
  const called = results.flatMap((result) => ('callee' in result ? nameOf(result.callee) : []));
  const bases = called.flatMap((base) => [base, ...(inherited(base)?.bases ?? [])]);
  return { node, call: name, params: node.params, members, bases, outline };
}

function unfilled(call: string, params: readonly AnyNode[]): string[] {
  const names = params.filter(({ type }) => !/^(AssignmentPattern|RestElement)$/.test(type)).map(nameOf);
  return names.length
    ? [`that ${call}() works without ${names.map((name) => name || 'options').join(', ')}. Fill that in.`]
    : [];
}

function stream({ call, params, members, bases }: Maker): Wiring | undefined {
  const wiring = (style: string, made: string): Wiring => ({
    style,
    lines: [`decoder: () => ${made},`],
    guesses: unfilled(call, params),
  });
  if (bases.some((base) => /^(Transform|Duplex|through2?|split2?)$/.test(base)) || members.has('_transform'))
    return wiring('a Node stream', `${call}()`);
  if (bases.includes('TransformStream') || (members.has('readable') && members.has('writable')))
    return wiring('a web stream', `${call}()`);
  const transform = members.get('transform');
  return isCallable(transform) && transform.params.length === 2
    ? wiring('a transformer for a web stream', `new TransformStream(${call}())`)
    : undefined;
}

function generator({ node, call, params }: Maker): Wiring | undefined {
  if (!isCallable(node)) return undefined;
  const inner = [node, ...resultsOf(node)].filter(isCallable).find((each) => each.async && each.generator);
  if (!inner?.params.length) return undefined;
  const made = inner === node ? call : `${call}()`;
  const reads = callsIn(inner).some(({ callee }) => nameOf(callee) === 'getReader');
  return {
    style: 'an async generator',
    lines: [
      `decoder: () => ${reads ? `(chunks: AsyncIterable<Buffer>) => ${made}(ReadableStream.from(chunks))` : made},`,
    ],
    guesses: unfilled(call, inner === node ? params.slice(1) : params),
  };
}

/** The callbacks that the maker is given, as its arguments. */
function callbackArguments({ node, params, members }: Maker): (string | undefined)[] {
  const reads = [...nodesIn(node)].filter((each) => each.type === 'MemberExpression');
  const called = callsIn(node).map(({ callee }) => nameOf(callee));
  return params.map((param) => {
    const pattern = param.type === 'AssignmentPattern' ? param.left : param;
    const name = nameOf(pattern);
    const keys =
      pattern.type === 'ObjectPattern'
        ? pattern.properties.map((each) => ('key' in each ? nameOf(each.key) : ''))
        : reads.filter(({ object }) => nameOf(object) === name).map(nameOf);
    const callbacks = [...new Set(keys)].filter((key) => CALLBACK.test(key));
    if (callbacks.length) return `{ ${callbacks.map((key) => `${key}: ${sinkFor(key)}`).join(', ')} }`;
    const isCalled = name && called.includes(name) && !isCallable(members.get(name));
    return CALLBACK.test(name) || isCalled ? sinkFor(name) : undefined;
  });
}

/** Statements that listen to an instance: by its events, or else by a member such as `onMessage`. */
function listeners({ node, members, bases, outline }: Maker): string[] {
  const events = [node, ...bases.flatMap((base) => outline.declared.get(base) ?? [])]
    .flatMap(callsIn)
    .filter(({ callee }) => callee.type === 'MemberExpression' && nameOf(callee) === 'emit')
    .flatMap(({ arguments: [event] }) => (event?.type === 'Literal' ? nameOf(event) : []))
    .filter((event) => /^[\w:.-]+$/.test(event) && !LIFECYCLE.test(event));
  if (events.length) return [...new Set(events)].map((event) => `decoder.on('${event}', ${sinkFor(event)});`);
  const called = callsIn(node).map(({ callee }) => nameOf(callee));
  return [...members]
    .filter(([name]) => /^on/.test(name) && CALLBACK.test(name) && !LIFECYCLE.test(name))
    .filter(([name]) => !new RegExp(`(private|protected) (readonly )?${name}\\b`).test(outline.text))
    .map(([name]) =>
      called.includes(name) ? `decoder.${name} = ${sinkFor(name)};` : `decoder.${name}(${sinkFor(name)});`,
    );
}

function pushed(maker: Maker): Wiring | undefined {
  const { call, params, members, bases, outline } = maker;
  const isPublic = (name: string): boolean =>
    members.has(name) && !new RegExp(`(private|protected) (async )?${name}\\(`).test(outline.text);
  const feed = FEEDS.find(isPublic) ?? (bases.includes('Writable') ? 'write' : undefined);
  if (!feed) return undefined;
  const given = callbackArguments(maker);
  const args = given.slice(0, given.findLastIndex(Boolean) + 1).map((text) => text ?? 'undefined');
  const emits = (code: readonly string[]): boolean => code.some((text) => /\bemit\b/.test(text));
  const listening = emits(args) ? [] : listeners(maker);
  const takesText = new RegExp(`\\b${feed}\\(\\w+: string[,)]`).test(outline.text);
  const invoke = (name: string, ...values: string[]): string => {
    const method = members.get(name);
    const plain = `decoder.${name}(${values.join(', ')})`;
    if (emits([...args, ...listening]) || !isCallable(method)) return plain;
    if (CALLBACK.test(nameOf(method.params[values.length])))
      return `decoder.${name}(${[...values, 'emit'].join(', ')})`;
    if (!method.generator && !resultsOf(method).length) return plain;
    if (method.generator) return `{ for ${method.async ? 'await ' : ''}(const frame of ${plain}) emit(frame); }`;
    return `[${method.async ? `(await ${plain})` : plain} ?? []].flat().forEach((frame) => emit(frame))`;
  };
  const field = (key: string, param: string, body: string): string =>
    `    ${key}: ${body.includes('await ') ? 'async ' : ''}(${param}) => ${body},`;
  const write = invoke(feed, takesText ? 'text.decode(chunk, { stream: true })' : 'chunk');
  if (!emits([...args, ...listening, write])) return undefined;
  const end = ENDS.find(isPublic);
  const fails = [...args, ...listening].some((text) => /\bfail\b/.test(text));
  const route = emits(args) ? 'a callback' : emits(listening) ? 'its listeners' : 'that method';
  return {
    style: `an object with ${feed}()`,
    lines: [
      `decoder(_options, { ${fails ? 'emit, fail' : 'emit'} }) {`,
      `  const decoder = ${call}(${args.join(', ')});`,
      ...(takesText ? ["  const text = new TextDecoder('utf-8', { ignoreBOM: true });"] : []),
      ...listening.map((line) => `  ${line}`),
      '  return {',
      field('write', 'chunk: Buffer', write),
      ...(end ? [field('end', '', invoke(end))] : []),
      '  };',
      '},',
    ],
    guesses: [
      `that chunks go to ${feed}(), and frames come from ${route}`,
      ...unfilled(
        call,
        params.filter((_, index) => !given[index]),
      ),
    ],
  };
}

/** In the order of detection: a Node stream also has a `write`. */
const STYLES: readonly ((maker: Maker) => Wiring | undefined)[] = [stream, generator, pushed];

/** `name` is what the subject imports the value as. */
export function wiringOf(value: AnyNode, name: string, outline: Outline): Wiring | undefined {
  const maker = makerOf(value, name, outline);
  return maker && STYLES.map((style) => style(maker)).find(Boolean);
}

/** For an export that the user named, and whose syntax tells nothing. */
export function plainWiring(value: AnyNode | undefined, name: string): Wiring {
  const made = `${isClass(value) || /^[A-Z]/.test(name) ? 'new ' : ''}${name}()`;
  return { style: 'of no known style', lines: [`decoder: () => ${made},`], guesses: [`that ${made} gives a stream`] };
}
