import { isRecord } from '../../core/problem.ts';
import type { Finding, SubjectResult } from '../../core/result.ts';
import type { Program } from './input.ts';
import { inputOf, shortChunksOf } from './input.ts';
import { subjectSourceOf } from './subject-source.ts';

const MAKE = (role: string): string => `const codec = await subject.${role}r(options, { emit, fail });`;
/** The subject's file may import another `setImmediate`. */
const PAUSE = 'await new Promise(globalThis.setImmediate);';
const EACH = (write: string): string[] => [
  'for (const chunk of chunks) {',
  '  fed++;',
  `  ${write}`,
  `  ${PAUSE}`,
  '}',
  'fed++;',
];

/** The body of `feed`, for each style of subject. */
const DRIVERS: Record<string, (role: string) => string[]> = {
  push: (role) => [MAKE(role), ...EACH('await codec.write(chunk);'), 'await codec.end?.();'],
  'node-stream': (role) => [
    MAKE(role),
    "codec.on('data', emit).on('error', fail);",
    ...EACH('codec.write(chunk);'),
    'codec.end();',
  ],
  'web-stream': (role) => [
    MAKE(role),
    'codec.readable.pipeTo(new WritableStream({ write: (frame) => emit(frame) })).catch(fail);',
    'const writer = codec.writable.getWriter();',
    ...EACH('await writer.write(chunk);'),
    'await writer.close();',
  ],
  'async-iterable': (role) => [
    MAKE(role),
    'async function* source() {',
    ...EACH('yield chunk;').map((line) => `  ${line}`),
    '}',
    'for await (const frame of await codec(source())) emit(frame);',
  ],
  'one-shot': (role) => [
    'const result = await subject.ROLE(Buffer.concat(chunks), options);'.replace('ROLE', role),
    'for (const frame of Array.isArray(result) || result?.next ? result : [result ?? []].flat()) emit(frame);',
  ],
};

/** Strings in a list, such as delimiters, stand for bytes. */
function optionsCode({ options }: Finding): string {
  const bytes = (item: unknown): string =>
    isRecord(item) ? `hex(${JSON.stringify(item.hex)})` : `Buffer.from(${JSON.stringify(item)})`;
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
  const steps = DRIVERS[style](finding.role).filter((line) => !timed || !line.includes(PAUSE));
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
