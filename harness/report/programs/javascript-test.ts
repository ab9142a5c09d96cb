import { Problem } from '../../core/problem.ts';
import { DRIVERS, optionsCode } from './javascript.ts';
import { loadingOf } from './javascript-subject.ts';
import {
  chunksCode,
  escaped,
  indent,
  keepsErrors,
  type Language,
  only,
  type TestPlan,
  testBody,
  valueCode,
} from './test-body.ts';

const PAUSE = (ms: number): string => `await new Promise((resolve) => setTimeout(resolve, ${ms}));`;

function scalar(value: unknown): string {
  if (value instanceof Date) return `new Date(${value.getTime()})`;
  return typeof value === 'bigint' && !Number.isSafeInteger(Number(value)) ? `${value}n` : String(value);
}

const JAVASCRIPT: Language = {
  bytes: (bytes) => `"${escaped(bytes)}"`,
  repeat: (bytes, times) => `${bytes}.repeat(${times})`,
  list: (items) => `[${items.join(', ')}]`,
  copies: (item, times) => `Array(${times}).fill(${item})`,
  concat: (lists) => `[${lists.map((list) => `...${list}`).join(', ')}]`,
  frame: (json) => valueCode(json, JAVASCRIPT, scalar),
  feed: (chunks) => `await feed(${chunks})`,
  declare: (name, value) => `const ${name} = ${value};`,
  call: (expression) => `${expression};`,
  equal: (actual, expected) => `assert.deepEqual(${actual}, ${expected});`,
  holds: (condition) => `assert.ok(${condition});`,
  not: (condition) => `!${condition}`,
  failed: (events) => `${events}.includes(ERROR)`,
  size: (list) => `${list}.length`,
  first: (list, count) => `${list}.slice(0, ${count})`,
  drop: (count) => `events.splice(0, ${count});`,
  dropIf: (item) => `if (isDeepStrictEqual(events[0], ${item})) events.shift(); // It may be left out.`,
};

function copyCode({ getters, ignore }: TestPlan): string {
  const names = getters.length ? `[...Object.keys(value), ...${JSON.stringify(getters)}]` : 'Object.keys(value)';
  return `/** A frame as plain data, with \`leaf\` applied to its bytes and text. */
function copy(value, leaf, parents = []) {
  if (typeof value === "string" || value instanceof Uint8Array) return leaf(value);
  if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return Number(value);
  if (typeof value !== "object" || !value || value instanceof Date) return value;
  if (value instanceof ArrayBuffer || value.toUint8Array) return leaf(value.toUint8Array?.() ?? new Uint8Array(value));
  if (parents.includes(value)) return { $cycle: true };
  const inner = (item) => copy(item, leaf, [...parents, value]);
  if (Symbol.iterator in value) return Array.from(value, inner);
  const names = ${names}${ignore.length ? `.filter((name) => !${JSON.stringify(ignore)}.includes(name))` : ''};
  const fields = names.map((name) => [name, inner(${getters.length ? 'typeof value[name] === "function" ? value[name]() : ' : ''}value[name])]);
  return Object.fromEntries(fields.filter(([, item]) => item !== undefined));
}`;
}

const joinCode = (pieces: string[]): string => `/** A body may come in any pieces. */
function join(frames) {
  const joined = [];
  const add = (a, b) => (typeof a === "string" || Array.isArray(a) ? a.concat(b) : Buffer.concat([a, Buffer.from(b)]));
  for (const frame of frames.map((each) => (typeof each === "string" || Buffer.isBuffer(each) ? { ".": each } : each))) {
    const name = ${JSON.stringify(pieces)}.find((each) => frame?.[each]?.length !== undefined);
    const last = joined.at(-1);
    if (name && !frame[name].length) continue;
    if (name && last?.[name] && isDeepStrictEqual({ ...last, [name]: 0 }, { ...frame, [name]: 0 })) last[name] = add(last[name], frame[name]);
    else joined.push(frame);
  }
  return joined.map((frame) => frame?.["."] ?? frame);
}`;

function feedCode(plan: TestPlan, pieces: string[]): string[] {
  const { stored, assertion, structured, normalizes, resumes, style } = plan;
  const { role, view, twin, flush, audit } = stored;
  const blind = assertion.type === 'survives' || assertion.type === 'ends';
  const later = normalizes || pieces.length > 0;
  const leaf = later ? 'keep' : 'text';
  const copied = structured ? `copy(frame, ${leaf})` : `${leaf}(frame)`;
  const joined = pieces.length ? 'join(frames.splice(0))' : 'frames.splice(0)';
  const tidied = `${normalizes ? `subject.normalize(${joined})` : joined}.map(${structured ? '(frame) => copy(frame, text)' : 'text'})`;
  const steps = DRIVERS[style](role, {
    before: only(!resumes, 'if (over) break;'),
    after: [
      ...only(flush, `if (++written % ${flush} === 0) await codec.flush?.();`),
      ...only(audit === 'reuse', 'chunk.fill(0xa5);'),
    ],
    beforeEnd: [
      ...only(twin, 'await held;'),
      ...only(assertion.type === 'prompt', PAUSE(100), 'over = true; // What the end brings is too late.'),
    ],
    waits: true,
    resumes,
    oneByOne: role === 'encode',
  });
  return [
    '/** Bytes are written as strings, with a character for each. */',
    'const bytes = (string) => Buffer.from(string, "latin1");',
    ...only(!blind, 'const text = (frame) => Buffer.from(frame).toString("latin1");'),
    ...only(later, 'const keep = (frame) => (typeof frame === "string" ? frame : Buffer.from(frame));'),
    ...only(!keepsErrors(plan), 'const ERROR = new Error("an error");'),
    ...only(structured, '', copyCode(plan)),
    ...only(pieces.length, '', joinCode(pieces)),
    '',
    `async function feed(strings${twin ? ', held' : ''}) {`,
    ...indent([
      view
        ? 'const chunks = strings.map((string) => bytes("~~~~~~~~~" + string + "~~~~~~~~").subarray(9, -8)); // Views into larger buffers.'
        : 'const chunks = strings.map((string) => Buffer.alloc(string.length, bytes(string)));',
      `const options = ${optionsCode(stored, (hex) => `bytes("${escaped(Buffer.from(hex, 'hex'))}")`)};`,
      'const events = [];',
      'let over = false;',
      ...only(flush, 'let written = 0;'),
      ...only(later, 'const frames = [];', `const settle = () => frames.length && events.push(...${tidied});`),
      blind
        ? 'const emit = () => {};'
        : `const emit = (frame) => over || ${later ? 'frames' : 'events'}.push(${copied});`,
      'const fail = (error) => {',
      ...only(later, '  settle();'),
      `  if (!over) events.push(${keepsErrors(plan) ? 'error' : 'ERROR'});`,
      ...only(!resumes, '  over = true;'),
      '};',
      'try {',
      ...indent(steps),
      '} catch (error) {',
      '  fail(error);',
      '}',
      ...only(later, 'settle();'),
      'return events;',
    ]),
    '}',
  ];
}

/** The words of an error, whatever its figures. */
const patternOf = (message: string): string =>
  message
    .replace(/^\w+: /, '')
    .split('\n')[0]
    .slice(0, 80)
    .replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
    .replace(/-?\d+/g, '-?\\d+')
    .replace(/[\r\u2028\u2029]/g, '\\s');

/** A test for Vitest where the project has it, and otherwise for `node:test`. */
export function javaScriptTest(plan: TestPlan, subjectFile: string, name: string): string {
  const { stored, assertion, file } = plan;
  if (!Object.hasOwn(DRIVERS, plan.style)) throw new Problem('the style of the subject could not be found out');
  const { vitest, take, top, start } = loadingOf(file, subjectFile, name.replace(/ \(one-shot\)$/, ''), plan.listed);
  const other = chunksCode(
    (stored.twin ?? []).map((hex) => Buffer.from(hex, 'hex')),
    JAVASCRIPT,
  );
  let body = testBody(
    plan,
    JAVASCRIPT,
    only(stored.twin, `feed(${other}, new Promise(() => {})); // A second instance, which stays open.`),
  );
  if (assertion.type === 'survives')
    body = assertion.error
      ? [
          ...body,
          '// It may reject the input, but not like this.',
          `assert.doesNotMatch(events.join(), /${patternOf(assertion.error)}/);`,
        ]
      : [
          ...body,
          '// An error that nothing catches fails the test.',
          PAUSE(1200),
          'assert.doesNotMatch(events.join(), /Maximum call stack/);',
        ];
  if (stored.repeat) body = [`for (let run = 0; run < ${stored.repeat}; run++) {`, ...indent(body), '}'];
  if (assertion.type === 'ends')
    body = [
      '// Only another thread can stop an endless loop.',
      `const watchdog = new Worker("setTimeout(() => process.kill(process.pid, 'SIGKILL'), ${assertion.timeoutMs})", { eval: true });`,
      ...body,
      'await watchdog.terminate();',
    ];
  const feed = feedCode(plan, plan.joined ? ['.'] : plan.pieces);
  const uses = (word: string): boolean => [...feed, ...body].some((line) => line.includes(word));
  return [
    ...only(/ts$/.test(file), '// @ts-nocheck'),
    ...only(uses('assert.'), take('assert', 'node:assert/strict')),
    take('{ test }', vitest ? 'vitest' : 'node:test'),
    ...only(uses('isDeepStrictEqual('), take('{ isDeepStrictEqual }', 'node:util')),
    ...only(assertion.type === 'ends', take('{ Worker }', 'node:worker_threads')),
    ...top,
    '',
    ...feed,
    '',
    `test(${JSON.stringify(plan.title)}, async () => {`,
    ...indent([...start, ...body]),
    '});\n',
  ].join('\n');
}
