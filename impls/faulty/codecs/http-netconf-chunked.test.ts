/** @module-tag slow */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { type Ran, ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';

let result: Ran['result'];

beforeAll(async () => {
  const files = ['impls/faulty/codecs', 'impls/reference/subjects'].flatMap((folder) =>
    ['http-chunked.ts', 'netconf-chunked.ts'].map((file) => join(ROOT, folder, file)),
  );
  const checks = ['--checks', 'vectors,properties,ownership'];
  ({ result } = await new Sandbox().run('run', ...files, ...checks, '--effort', '0.1', '--jobs', '1'));
});

const kindsOf = (name) => result.findings.filter(({ subject }) => subject === name).map(({ kind }) => kind);

test.each([
  ['http-chunked/size-wraps', 'missed-error'],
  ['http-chunked/lower-case-only', 'spurious-error'],
  ['http-chunked/leading-zero-ends', 'wrong-output'],
  ['http-chunked/skips-two-bytes', 'missed-error'],
  ['http-chunked/empty-write-ends', 'wrong-output'],
  ['netconf-chunked/size-wraps', 'missed-error'],
  ['netconf-chunked/leading-zeros', 'missed-error'],
  ['netconf-chunked/limit-per-chunk', 'missed-error'],
  ['netconf-chunked/counts-characters', 'wrong-output'],
])('%s is caught as %s', (name, kind) => {
  expect(kindsOf(name)).toContain(kind);
});

test.each(['http-chunked/correct', 'netconf-chunked/correct', 'reference/http-chunked', 'reference/netconf-chunked'])(
  '%s is clean',
  (name) => {
    expect(result.subjects.find((subject) => subject.name === name).cases).toBeGreaterThan(100);
    expect(kindsOf(name)).toEqual([]);
  },
);
