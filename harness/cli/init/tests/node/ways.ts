// The ways in which a subject might drive an instance as its test did, the likeliest first.
import { EVENTS, type Way } from '../sighting.ts';
import type { Feed, Instance } from './instance.ts';
import { type Callback, type Code, literal, member } from './source.ts';

const FAILURE = /err|fail|invalid|corrupt/i;
const ERROR_PARAM = /^_?(err(or)?|ex)$/i;
const LIFECYCLE =
  /^(on_?)?(end|close|finish|drain|done|open|ready|connect|reset|debug|log(ger)?|info|trace|warn(ing)?)$/i;
const STREAM_EVENT = /^(error|end|close|(pre)?finish|drain|(un)?pipe|pause|resume|readable|(new|remove)Listener)$/;

export const eventsOf = ({ events }: Instance): string[] => [...events].filter((name) => !STREAM_EVENT.test(name));

const isFailure = ({ name, params }: Callback): boolean =>
  FAILURE.test(name) || (params.length === 1 && ERROR_PARAM.test(params[0]));
const givesFrames = (callback: Callback): boolean => !isFailure(callback) && !LIFECYCLE.test(callback.name);

/** `label` tells its frames from those of other callbacks. */
function callbackText(callback: Callback, label: string | undefined): string {
  if (!givesFrames(callback)) return isFailure(callback) ? 'fail' : '() => {}';
  const [first = '', second = '', third = ''] = callback.params;
  const emit = (fields: string, alone: string): string =>
    `emit(${label ? `{ event: ${literal(label)}, ${fields} }` : alone})`;
  if (ERROR_PARAM.test(first)) return `(error, value) => (error ? fail(error) : ${emit('value', 'value')})`;
  if (/^(start|off(set)?|from)/.test(second) && third) {
    const [last, end] = /^(end|to)/.test(third) ? ['end', 'end'] : ['length', 'start + length'];
    const slice = `bytes?.subarray(start, ${end})`;
    return `(bytes, start, ${last}) => ${emit(`value: ${slice}`, slice)}`;
  }
  if (second || first.startsWith('...')) return `(value, ...more) => ${emit('value, more', '{ value, more }')}`;
  return label ? `(value) => ${emit('value', 'value')}` : 'emit';
}

/** Writes pieces of code that belong to one subject. */
function writerFor(codes: readonly Code[]): { text(code: Code): string; calls: boolean } {
  const outlets = codes.flatMap(({ parts }) => parts.filter((part) => typeof part !== 'string')).filter(givesFrames);
  const labelOf = (callback: Callback): string | undefined =>
    outlets.length > 1 ? callback.name || `callback ${outlets.indexOf(callback) + 1}` : undefined;
  return {
    text: ({ parts }) =>
      parts.map((part) => (typeof part === 'string' ? part : callbackText(part, labelOf(part)))).join(''),
    calls: outlets.length > 0,
  };
}

/** The `decoder` field, as one expression if it has no `statements`. */
function decoderField(result: string, statements: readonly string[] = []): string[] {
  const used = ['emit', 'fail'].filter((name) => new RegExp(`\\b${name}\\b`).test([result, ...statements].join()));
  const params = used.length ? `_options, { ${used.join(', ')} }` : '';
  if (statements.length)
    return [`decoder(${params}) {`, ...[...statements, `return ${result};`].map((line) => `  ${line}`), '},'];
  return [`decoder: (${params}) => ${result.startsWith('{') ? `(${result})` : result},`];
}

const record = (...fields: (string | false | undefined)[]): string => `{ ${fields.filter(Boolean).join(', ')} }`;

function pollFields({ polls, ready }: Instance): string[] {
  return [...polls]
    .slice(0, 3)
    .map(
      (name) =>
        `poll: ${typeof name === 'string' ? literal(name) : 'Symbol.iterator'}${ready ? `, ready: ${literal(ready)}` : ''}`,
    );
}

export function waysOf(instance: Instance, feed: Feed): Way[] {
  const { call, setUp, kind, from, end } = instance;
  const codes = [call, ...setUp, ...(feed.more ? [feed.more] : [])];
  const { text: textOf, calls } = writerFor(codes);
  const imports = codes.flatMap((code) => code.imports);
  const pulls = from !== undefined && feed.method === 'read';
  const made = pulls ? textOf(call) : textOf(call).replace(/\(source\b/, '(undefined');
  const statements = setUp.length ? [`const parser = ${made};`, ...setUp.map(textOf)] : [];
  const way = (lines: string[], whole?: true): Way => ({ lines, imports, whole });
  const text = feed.text && 'text: true';
  const events = eventsOf(instance).length > 0 && `events: ${EVENTS}`;

  if (pulls) {
    const form = (...fields: (string | false)[]): Way => way(decoderField(record(`from: '${from}'`, text, ...fields)));
    if (!instance.isReader && !instance.isMany) return [form(`${calls ? 'open' : 'read'}: (source) => ${made}`)];
    const open = `open: (source) => ${statements.length ? `{ ${statements.join(' ')} return parser; }` : made}`;
    return [
      ...pollFields(instance).map((poll) => form(open, poll)),
      ...(events || calls || instance.isMany ? [form(open, events)] : []),
    ];
  }
  if (call.takes === 'input') {
    const { via } = call.origin;
    const argument = feed.text ? made.replace('(input', '(input.toString()') : made;
    if (!via) return calls ? [] : [way([`decode: (input) => ${argument},`], true)];
    const inner = writerFor([via]);
    return [
      way(
        decoderField(record(`parser: { feed: ${inner.text(via)} }`, `${inner.calls ? 'write' : 'feed'}: 'feed'`, text)),
      ),
    ];
  }
  const itself = statements.length ? 'parser' : made;
  if (kind === 'web' && feed.text) {
    const piped = `{ writable: text.writable, readable: text.readable.pipeThrough(${made}) }`;
    return [way(decoderField(piped, ["const text = new TextDecoderStream('utf-8', { ignoreBOM: true });"]))];
  }
  if (kind === 'web') return [way(decoderField(made))];

  const method = kind && feed.method.startsWith('_') ? 'write' : feed.method;
  const form = (verb: 'feed' | 'write', ...fields: (string | false)[]): Way => {
    const args = feed.more && `args: (chunk) => [chunk${textOf(feed.more)}]`;
    const parser = statements.length ? 'parser' : `parser: ${made}`;
    const all = [parser, `${verb}: ${literal(method)}`, args, ...fields, end && `end: ${literal(end)}`, !kind && text];
    return way(decoderField(record(...all), statements));
  };
  const ways: Way[] = [];
  if (kind === 'stream' && method === 'write') ways.push(way(decoderField(itself, statements)));
  if (calls || (events && (kind !== 'stream' || eventsOf(instance).join() !== 'data')))
    ways.push(form('write', events));
  if (feed.list) ways.push(form('feed', `frames: (result) => result${member(feed.list)}`));
  if (feed.returns) ways.push(form('feed'));
  if (!kind) ways.push(...pollFields(instance).map((poll) => form('write', poll)));
  if (feed.returns && !calls && !statements.length && !feed.more)
    ways.push(way([`decode: (input) => ${made}${member(method)}(input${feed.text ? '.toString()' : ''}),`], true));
  return ways;
}
