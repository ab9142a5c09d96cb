import { cpSync, readdirSync, truncateSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, test } from 'vitest';
import published from '../../schemas/result.json';
import { Sandbox } from '../cli/fixtures/sandbox.ts';
import { HOSTILE, resultFullOf } from '../report/fixtures/results.ts';
import { readBaseline } from './baseline-file.ts';
import { readChunks } from './case-file.ts';
import { parseEntry } from './corpus.ts';
import { readFinding } from './finding-file.ts';
import { readJson } from './json-file.ts';
import { readResult } from './result-file.ts';
import { resultJsonSchema } from './result-schema.ts';
import { readVectors } from './vector-file.ts';

/** What the command wrote in version 1 of each format. Never write these again: add a folder for a new version. */
function version1() {
  const box = new Sandbox();
  cpSync(fileURLToPath(new URL('fixtures/version-1', import.meta.url)), box.folder, { recursive: true });
  return box;
}

const box = version1();
const firstIn = (folder) => `${folder}/${readdirSync(box.path(folder)).sort()[0]}`;
const bytesOf = (stored) => readChunks(stored).input;

/** A file of each kind, its reader, and the bytes in what that returns. */
const KINDS = [
  ['vectors.json', readVectors, (vectors) => vectors.map(({ input, expect }) => [input, expect])],
  ['baseline.json', readBaseline, ({ subjects }) => subjects.flatMap(({ known }) => known.map(bytesOf))],
  ['run/result.json', readResult, ({ findings }) => findings.map(bytesOf)],
  [firstIn('run/findings'), readFinding, bytesOf],
  [firstIn(firstIn('corpus')), (file) => parseEntry(readJson(file)), bytesOf],
];

const respell = (spell) => (text) =>
  JSON.stringify(JSON.parse(text), function (key, value) {
    const isHex = key === 'frame' || key === 'input' || (Array.isArray(this) && /^([\da-f]{2})+$/.test(value));
    return isHex && typeof value === 'string' ? (value.match(/../g) ?? []).map(spell).join(' ') : value;
  });

describe.each(KINDS)('%s', (name, read, essence) => {
  const clean = box.read(name);
  const readAs = (content) => {
    box.write('variant.json', content);
    return essence(read(box.path('variant.json')));
  };

  test.each([
    ['a BOM', (text) => `\ufeff${text}`],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16 and no BOM', (text) => Buffer.from(text, 'utf16le')],
    ['spaced upper-case hex', respell((byte) => byte.toUpperCase())],
    ['0x hex', respell((byte) => `0x${byte}`)],
  ])('reads the same with %s', (_, save) => {
    expect(readAs(clean).length).toBeGreaterThan(0);
    expect(readAs(save(clean))).toEqual(readAs(clean));
  });

  test('is refused in a newer version, too deep or too large', () => {
    expect(() => readAs('{ "schemaVersion": 2, "other": 1 }')).toThrow(/it is 2, and this framecheck reads up to 1/);
    expect(() => readAs(`{ "a":\n${'['.repeat(100_000)}`)).toThrow(/line 2, column 64: nested past the limit of 64/);
    truncateSync(box.path('variant.json'), 64 * 2 ** 20 + 1);
    expect(() => read(box.path('variant.json'))).toThrow(/past the limit of 64 MiB/);
  });
});

describe('files of version 1', () => {
  const RESULTS = ['run', 'bench', 'shards/1', 'shards/2'].map((folder) => `${folder}/result.json`);
  const validate = new Ajv2020({ allowUnionTypes: true }).compile(published);

  test.each(RESULTS)('%s opens whole, and fits the published schema', (name) => {
    const stored = JSON.parse(box.read(name));
    expect(readResult(box.path(name))).toEqual(stored);
    expect([validate(stored), validate.errors]).toEqual([true, null]);
    expect(validate({ ...stored, verdict: 'maybe' })).toBe(false);
  });

  test("the published schema is the reader's, and the reader loses no field", () => {
    expect(published).toEqual(resultJsonSchema());
    const full = JSON.stringify(resultFullOf(HOSTILE));
    box.write('full.json', full);
    expect(readResult(box.path('full.json'))).toEqual(JSON.parse(full));
  });

  test.each([
    ['replay run/findings', 1],
    ['run subjects.mjs --checks vectors --effort 0.02 --vectors vectors.json --baseline baseline.json', 0],
    ['merge shards --corpus corpus --reporter html', 1],
  ])('framecheck %s ends with %d', async (command, expected) => {
    const { code, stdout, stderr } = await version1().run(...command.split(' '));
    expect(code, stdout + stderr).toBe(expected);
  });
});
