/** @module-tag slow */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { type Ran, ROOT, Sandbox } from '../../../harness/cli/fixtures/sandbox.ts';

const folder = join(ROOT, 'impls/faulty/ownership');
const unbroken = `
import { CountedLines } from ${JSON.stringify(join(folder, 'counted-lines.ts'))};
import { PlainLines } from ${JSON.stringify(join(folder, 'plain-lines.ts'))};
import { Transform } from 'node:stream';
const counted = { format: 'line', chunks: 'ByteBuf', varies: ['maxLength'] };
export default [
  { ...counted, name: 'counted', allocator: 'pooled', decoder: (o, context) => new CountedLines(o.maxLength, context) },
  { name: 'plain', format: 'delimiter', varies: ['maxLength'], traits: { inputBuffer: 'reusable' },
    decoder: (o, context) => new PlainLines(o.maxLength, context) },
  // It fails with chunks still queued, which it never sees and so cannot release.
  { ...counted, name: 'queued', decoder(o, { emit, alloc }) {
    let failed;
    const lines = new CountedLines(o.maxLength, { emit, alloc, fail: (error) => (failed = error) });
    return new Transform({
      objectMode: true,
      transform(chunk, _, done) { lines.write(chunk); queueMicrotask(() => done(failed)); },
      destroy(error, done) { lines.abort(); done(error); },
    });
  } },
];`;

let ran: Ran;
beforeAll(async () => {
  ran = await new Sandbox({ 'unbroken.mjs': unbroken }).run(
    'run',
    folder,
    'unbroken.mjs',
    '--checks',
    'ownership',
    '--effort',
    '0.2',
  );
});
const findingsOf = (name: string) => ran.result.findings.filter(({ subject }) => subject === name);

test.each(['counted', 'plain', 'queued'])('the unbroken %s decoder passes', (name) => {
  expect(findingsOf(name)).toEqual([]);
  expect(ran.result.subjects.find((subject) => subject.name === name)?.status).toBe('passed');
});

test.each([
  ['never-releases-read-bytes', 'leak', 1],
  ['leaks-cumulation-on-close', 'leak', 1],
  ['leaks-cumulation-on-abort', 'leak', 1],
  ['leaks-on-too-long', 'leak', 3],
  ['leaks-while-discarding', 'leak', 3],
  ['leaks-merged-chunk', 'leak', 2],
  ['emits-unretained-slice', 'use-after-release', 1],
  ['releases-twice-on-close', 'over-release', 1],
  ['reads-after-release', 'use-after-release', 1],
  ['compacts-under-its-slices', 'wrong-output', 3],
  ['recycles-its-output', 'wrong-output', 4],
  ['wipes-its-input', 'wrong-output', 1],
  ['keeps-a-view-of-its-input', 'wrong-output', 2],
])('%s is a %s in %i bytes', (name, kind, bytes) => {
  const [first, ...others] = findingsOf(`faulty/${name}`);
  expect(others.length).toBeLessThanOrEqual(1);
  expect([first.kind, first.chunks?.join('').length]).toEqual([kind, 2 * bytes]);
});

test.each([
  ['remembers-every-frame', /grows with the number of frames/],
  ['buffers-past-its-limit', /past maxLength/],
])('%s is a memory finding', (name, summary) => {
  expect(findingsOf(`faulty/${name}`)).toMatchObject([{ kind: 'memory', summary: expect.stringMatching(summary) }]);
});

test("stacks point into the subject's source", () => {
  const [leak] = findingsOf('faulty/never-releases-read-bytes');
  expect(leak.stacks?.allocated[0]).toMatch(/counted\.ts:\d+ \(NeverReleasesCopy\.deliver\)/);
  const [late] = findingsOf('faulty/reads-after-release');
  const lineOf = (calls?: string[]) => Number(/counted\.ts:(\d+)/.exec(calls?.[0] ?? '')?.[1]);
  const allocated = lineOf(late.stacks?.allocated);
  expect([lineOf(late.stacks?.lastAccess), lineOf(late.stacks?.misused)]).toEqual([allocated + 1, allocated + 2]);
  expect(ran.stdout).toContain('NeverReleasesCopy.deliver');
});
