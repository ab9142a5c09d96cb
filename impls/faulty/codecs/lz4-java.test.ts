/** @module-tag slow */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { type Ran, ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';

const faulty = join(ROOT, 'impls/faulty/codecs/lz4-java.ts');
const undeclared = `
import { decoderWith } from ${JSON.stringify(faulty)};
export default { name: 'undeclared', format: 'lz4-java', decode: decoderWith(undefined, true) };`;

let ran: Ran;
beforeAll(async () => {
  const files = [faulty, join(ROOT, 'impls/reference/subjects/lz4-java.ts'), 'undeclared.mjs'];
  ran = await new Sandbox({ 'undeclared.mjs': undeclared }).run('run', ...files, '--effort', '0.03');
});
const findingsOf = (name: string) => ran.result.findings.filter(({ subject }) => subject === name);

test.each(['reference/lz4-java', 'undeclared'])('%s passes', (name) => {
  expect(findingsOf(name)).toEqual([]);
  expect(ran.result.subjects.find((subject) => subject.name === name)?.status).toBe('passed');
});

test.each([
  ['moves-overlapping-match', 'wrong-output', /changed/],
  ['signed-offset', 'spurious-error', /bad match/],
  ['trusts-original-length', 'missed-error', /holds less than its original length/],
  ['skips-stored-checksum', 'missed-error', /checksum does not match/],
  ['omits-end-block', 'wrong-output', /end block is missing/],
])('%s is a %s', (name, kind, summary) => {
  expect(findingsOf(`faulty/lz4-java-${name}`)[0]).toMatchObject({ kind, summary: expect.stringMatching(summary) });
});
