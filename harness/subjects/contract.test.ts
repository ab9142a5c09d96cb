import { join } from 'node:path';
import ts from 'typescript';
import { beforeAll, expect, it } from 'vitest';
import { ROOT, Sandbox } from '../cli/fixtures/sandbox.ts';
import { formats } from '../formats/registry.ts';

const DECODER = 'decoder: (o) => ({ write: (chunk) => chunk.subarray(o.maxLength) })';

/** Each wrong subject, and the word that its one error must point at. */
const WRONG = [
  [`{ name: 'a', options: { maxLength: 3 }, traits: { loneCR: 'data' }, format: 'lines', ${DECODER} }`, 'format'],
  [`{ name: 'a', format: 'line', options: { maxLenght: 3 }, ${DECODER} }`, 'maxLenght'],
  [`{ name: 'a', format: 'line', options: { maxLength: '3' }, ${DECODER} }`, 'maxLength'],
  [`{ name: 'a', format: 'line', varies: ['size'], ${DECODER} }`, `'size'`],
  [`{ name: 'a', format: 'line', traits: { padding: 'accept' }, ${DECODER} }`, 'padding'],
  [`{ name: 'a', format: 'line', traits: { unfinished: 'keep' }, ${DECODER} }`, 'unfinished'],
  [`{ name: 'a', format: 'line', decodr: 1 }`, 'decodr'],
  [`{ name: 'a', format: 'line', chunks: 'Bytes' }`, 'chunks'],
];

const RIGHT = [
  `defineSubject({ name: 'a', format: 'line', options: { maxLength: 3 }, traits: { afterError: 'resume' }, ${DECODER} })`,
  `defineSubject({ name: 'a', format: 'line', chunks: 'ByteBuf', decoder: () => async function* (chunks) { for await (const chunk of chunks) chunk.release(); } })`,
  `defineSubject({ name: 'a', samples: ['a'] satisfies WrittenSample[], decoder: () => ({ write: (chunk) => chunk.readUInt8() }) })`,
  `defineSubject({ name: 'a', samples: ['a'], options: { size: 1 }, decode: (_, o) => o.size.toFixed() })`,
  `defineSubject({ name: 'a', format: { name: 'b', fields: [{ name: 'n', int: 'u8' }] }, traits: { any: 'x' } })`,
  `defineSubject({ name: 'a', format: {} as Description })`,
  `defineSubject({ name: 'a', format: {} as Format<{ size: number }>, decode: (_, o) => o.size.toFixed() })`,
  `defineSubject<{ size: number }>({ name: 'a', decode: (_, o) => o.size.toFixed() })`,
  `defineSubject({} as Subject) satisfies Subject`,
  `defineSubject({ name: 'a', format: 'buffer', buffers: () => ({}) }).buffers`,
  ...[...formats].map(([name, { traits }]) => {
    const declared = Object.entries(traits).map(([trait, { values }]) => `${trait}: '${values.join("' | '")}'`);
    return `same<Required<TraitsOf<'${name}'>>, { ${declared} }>(true)`;
  }),
];

const PREAMBLE = [
  `import { defineSubject, type Description, type Format, type Subject, type WrittenSample } from ${JSON.stringify(join(ROOT, 'harness/index.ts'))};`,
  `import type { TraitsOf } from ${JSON.stringify(join(ROOT, 'harness/formats/trait-types.ts'))};`,
  'declare function same<A, B>(equal: [A, B] extends [B, A] ? true : false): void;',
].join(' ');

const lines = [PREAMBLE, ...RIGHT, ...WRONG.map(([subject]) => `defineSubject(${subject})`)];
let errors = [];

beforeAll(() => {
  const file = new Sandbox({ 'types.mts': lines.join(';\n') }).path('types.mts');
  const program = ts.createProgram([file], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: ['node'],
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    noEmit: true,
  });
  const source = program.getSourceFile(file);
  errors = program.getSemanticDiagnostics(source).map(({ start, length, messageText }) => ({
    line: lines[source.getLineAndCharacterOfPosition(start).line],
    word: source.text.slice(start, start + length),
    message: ts.flattenDiagnosticMessageText(messageText, '\n'),
  }));
});

it('takes right subjects, and has the traits that each format declares', () => {
  expect(errors.filter(({ line }) => line === PREAMBLE || RIGHT.includes(line))).toEqual([]);
});

it.each(WRONG)('blames one field of %s', (subject, word) => {
  expect(errors.filter(({ line }) => line === `defineSubject(${subject})`)).toMatchObject([{ word }]);
});
