import { isRecord } from '../../core/problem.ts';
import type { Finding, SubjectResult } from '../../core/result.ts';
import { driveParser } from '../../subjects/short-forms/parser.ts';
import { driveReader } from '../../subjects/short-forms/reader.ts';
import type { Program } from './input.ts';
import { inputOf, shortChunksOf } from './input.ts';
import { subjectSourceOf } from './subject-source.ts';
import { indent, only } from './test-body.ts';

const MAKE = (role: string): string => `const codec = await subject.${role}r(options, { emit, fail });`;
/** The subject's file may import another `setImmediate`. */
const PAUSE = 'await new Promise(globalThis.setImmediate);';
/** What a program or a test adds to the feeding of a subject. */
interface Feeding {
  /** Statements around each chunk, and before the end. */
  before: string[];
  after?: string[];
  beforeEnd: string[];
  /** It waits for a stream's last frame. */
  waits?: boolean;
  /** It goes on after a write that throws. */
  resumes?: boolean;
  /** A one-shot function gets each chunk by itself. */
  oneByOne?: boolean;
}

const EACH = (write: string, { before, after = [], beforeEnd }: Feeding): string[] => [
  'for (const chunk of chunks) {',
  ...indent([...before, write, PAUSE, ...after]),
  '}',
  ...beforeEnd,
];

/** A short form comes with the function that turns it into another style. The first of that style's `steps` makes it. */
function inShortForm(drive: typeof driveParser | typeof driveReader, role: string, steps: readonly string[]): string[] {
  const made = `await subject.${role}r(options, { emit, fail })`;
  return [...`const drive = ${drive};`.split('\n'), `const codec = drive(${made}, { emit, fail });`, ...steps.slice(1)];
}

/** The statements that give `chunks` to `subject`, for each style. */
export const DRIVERS: Record<string, (role: string, how: Feeding) => string[]> = {
  parser: (role, how) => inShortForm(driveParser, role, DRIVERS.push(role, how)),
  reader: (role, how) => inShortForm(driveReader, role, DRIVERS['async-iterable'](role, how)),
  push: (role, how) => [
    MAKE(role),
    ...EACH(how.resumes ? 'await (async () => codec.write(chunk))().catch(fail);' : 'await codec.write(chunk);', how),
    'await codec.end?.();',
    ...only(how.waits, PAUSE),
  ],
  'node-stream': (role, how) => [
    MAKE(role),
    "codec.on('data', emit).on('error', fail);",
    ...only(
      how.waits,
      "const ended = new Promise((done) => codec.on('end', done).on('error', done).on('close', done).on('finish', () => setTimeout(done, 200)));",
    ),
    ...EACH('codec.write(chunk);', how),
    'codec.end();',
    ...only(how.waits, 'await ended;'),
  ],
  'web-stream': (role, how) => [
    MAKE(role),
    'const ended = codec.readable.pipeTo(new WritableStream({ write: (frame) => emit(frame) })).catch(fail);',
    'const writer = codec.writable.getWriter();',
    ...EACH('await writer.write(chunk);', how),
    'await writer.close();',
    ...only(how.waits, 'await ended;'),
  ],
  'async-iterable': (role, how) => [
    MAKE(role),
    'async function* source() {',
    ...indent(EACH('yield chunk;', how)),
    '}',
    'for await (const frame of await codec(source())) emit(frame);',
  ],
  'one-shot': (role, { oneByOne }) => {
    const call = (input: string): string[] => [
      `const result = await subject.${role}(${input}, options);`,
      'for await (const frame of Array.isArray(result) || result?.next ? result : [result ?? []].flat()) emit(frame);',
    ];
    const whole = call('chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)');
    return oneByOne ? ['for (const chunk of chunks) {', ...indent(call('chunk')), '}'] : whole;
  },
};

/** Strings in a list, such as delimiters, stand for bytes. */
export function optionsCode(
  { options }: Pick<Finding, 'options'>,
  fromHex = (hex: string) => `hex(${JSON.stringify(hex)})`,
): string {
  const bytes = (item: unknown): string =>
    isRecord(item) ? fromHex(String(item.hex)) : `Buffer.from(${JSON.stringify(item)})`;
  const fields = Object.entries(options).map(
    ([name, value]) =>
      `${JSON.stringify(name)}: ${Array.isArray(value) ? `[${value.map(bytes).join(', ')}]` : JSON.stringify(value)}`,
  );
  return `{ ${[...fields, '...subject.options'].join(', ')} }`;
}

function chunksCode(finding: Finding): string[] {
  const short = shortChunksOf(finding);
  const { runs, sizes } = inputOf(finding);
  const made = short
    ? [`const chunks = ${JSON.stringify(short)}.map(hex);`]
    : [
        `const input = hex(${runs.map(([hex, times]) => (times > 1 ? `'${hex}'.repeat(${times})` : `'${hex}'`)).join(' + ')});`,
        'let offset = 0;',
        `const chunks = ${JSON.stringify(sizes)}.flatMap(([size, times]) =>`,
        '  Array.from({ length: times }, () => Buffer.from(input.subarray(offset, (offset += size)))));',
      ];
  const view =
    "chunks.forEach((chunk, index) => (chunks[index] = Buffer.concat([hex('ff'), chunk, hex('ff')]).subarray(1, -1)));";
  return finding.view ? [...made, view] : made;
}

const SHOW = [
  "const show = (frame) => (typeof frame === 'string' || ArrayBuffer.isView(frame) ? Buffer.from(frame).toString('hex') : JSON.stringify(frame));",
  "const fail = (error) => console.log('error after chunk', fed, String(error));",
  "await feed(chunks, (frame) => console.log('frame after chunk', fed, show(frame)), fail).catch(fail);",
];

/** The same input at a quarter of its size, in chunks of the same size. A single chunk that is too quick to time is repeated. */
const TIME = [
  'async function time(some) {',
  '  const start = performance.now();',
  '  await feed(some, () => {}, () => {});',
  `  ${PAUSE}`,
  '  return performance.now() - start;',
  '}',
  'if (chunks.length === 1 && (await time(chunks)) < 100) chunks[0] = Buffer.concat(Array(8).fill(chunks[0]));',
  'const quarter = chunks.length > 1 ? chunks.slice(0, chunks.length / 4) : [chunks[0].subarray(0, chunks[0].length / 4)];',
  'const short = Math.min(await time(quarter), await time(quarter), await time(quarter));',
  "console.log('4 times the input takes', ((await time(chunks)) / short).toFixed(1), 'times as long');",
];

/** The subject's own file, without framecheck, and a few lines that feed it. */
export function javaScriptProgram(finding: Finding, { file, name, style }: SubjectResult): Program | undefined {
  const source = Object.hasOwn(DRIVERS, style) ? subjectSourceOf(file) : undefined;
  if (!source || /leak|release/.test(finding.kind)) return undefined;
  const timed = finding.kind === 'superlinear';
  const steps = DRIVERS[style](finding.role, { before: ['fed++;'], beforeEnd: ['fed++;'] }).filter(
    (line) => !timed || !line.includes(PAUSE),
  );
  const lines = [
    ...(source.packages.length ? [`// npm install ${source.packages.join(' ')}`] : []),
    '// node program.mjs',
    source.code,
    '',
    "const hex = (text) => Buffer.from(text, 'hex');",
    `const subject = [subjects.subjects ?? subjects].flat(2).find(({ name }) => name === ${JSON.stringify(name.replace(/ \(one-shot\)$/, ''))});`,
    `const options = ${optionsCode(finding)};`,
    ...chunksCode(finding),
    'let fed = 0;',
    'async function feed(chunks, emit, fail) {',
    ...steps.map((line) => `  ${line}`),
    '}',
    ...(timed ? TIME : SHOW),
  ];
  return { name: 'program.mjs', text: `${lines.join('\n')}\n` };
}
