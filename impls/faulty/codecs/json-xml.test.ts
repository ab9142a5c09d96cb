/** @module-tag slow */

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { type Ran, ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';
import { readChunks } from '../../../harness/store/case-file.ts';

const FAULTS = [
  ['json-looks-one-byte-back', 'wrong-output', 6],
  ['json-forgets-escape-at-a-cut', 'wrong-output', 6],
  ['json-keeps-stale-scan-position', 'wrong-output', 4],
  ['json-limits-the-buffer', 'spurious-error', 4],
  ['xml-ignores-quotes', 'wrong-output', 10],
  ['xml-reads-tags-in-cdata', 'wrong-output', 16],
  ['xml-emits-prolog-at-a-cut', 'wrong-output', 9],
  ['xml-empty-element-has-no-depth', 'missed-error', 11],
];
const CORRECT = [
  'reference/json',
  'reference/json-scalars',
  'reference/xml',
  'json-bracket-counter',
  'xml-tag-counter',
];

const url = (name) => JSON.stringify(pathToFileURL(join(ROOT, `impls/faulty/codecs/${name}.ts`)));

let ran: Ran;
beforeAll(async () => {
  const sandbox = new Sandbox({
    'undeclared.mjs': `import { jsonSplitter } from ${url('json')};
      import { xmlSplitter } from ${url('xml')};
      const gluing = { name: 'gluing', format: 'json', encode: (bytes) => Buffer.concat([bytes, Buffer.from(',')]) };
      export default [jsonSplitter(), xmlSplitter(), gluing];`,
  });
  const paths = ['faulty/codecs', 'reference/subjects'].flatMap((folder) =>
    ['json', 'xml'].map((name) => join(ROOT, `impls/${folder}/${name}.ts`)),
  );
  ran = await sandbox.run('run', ...paths, 'undeclared.mjs', '--effort', '0.05');
});

const findingsOf = (name) => ran.result.findings.filter(({ subject }) => subject === name);

test.each(FAULTS)('%s is a %s of at most %i bytes', (name, kind, bytes) => {
  const fitting = findingsOf(`faulty/${name}`).filter((finding) => finding.kind === kind);
  expect(Math.min(...fitting.map((finding) => readChunks(finding).input.length))).toBeLessThanOrEqual(bytes);
});

test('an encoder that writes more than whitespace between values is caught', () => {
  expect(findingsOf('gluing').map(({ kind }) => kind)).toContain('wrong-output');
});

test.each(CORRECT)('%s is clean', (name) => {
  expect(ran.result.subjects.find((subject) => subject.name === name).cases).toBeGreaterThan(1000);
  expect(findingsOf(name)).toEqual([]);
});
